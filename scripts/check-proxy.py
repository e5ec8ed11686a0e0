#!/usr/bin/env python3
"""Runs two example-directory processes behind nginx under a path prefix, all on loopback.

It checks that links and references work through the proxy, and that no acknowledged write is
lost while one process is restarted under a bounded load. If nginx is missing, it is installed
with apt-get.
"""

from __future__ import annotations

import csv
import io
import json
import os
import re
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, HTTPMessage
from pathlib import Path
from threading import Event
from urllib.parse import urlsplit

from loopback import PATIENCE, build, expect, free_port, install_nginx, require, running, wait_until

PREFIX = "/hr/v1"
WRITERS = 4
MAX_USERS_PER_WRITER = 5000
# How many users must be added before a process stops, while it is down, and after it is back.
USERS_PER_PHASE = 100

NGINX_CONF = """
daemon off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;

    upstream directory {{
        server {first} max_fails=0;
        server {second} max_fails=0;
        keepalive 8;
    }}

    server {{
        listen {listen};
        location {prefix}/ {{
            # The trailing slash strips the prefix, and the header tells jaxrs what it was.
            proxy_pass http://directory/;
            proxy_set_header X-Forwarded-Prefix {prefix};
            proxy_set_header X-Forwarded-Proto $scheme;
            proxy_set_header X-Forwarded-Host $http_host;
            # jaxrs would trust these too, so a client must not be able to send them.
            proxy_set_header X-Forwarded-Port "";
            proxy_set_header Forwarded "";
            proxy_http_version 1.1;
            proxy_set_header Connection "";
            add_header X-Upstream $upstream_addr always;
        }}
    }}
}}
"""


@dataclass
class Reply:
    status: int
    headers: HTTPMessage
    text: str

    @property
    def upstream(self) -> str:
        """The process that answered: the last of those that nginx tried."""
        return self.headers["X-Upstream"].split(", ")[-1]


def send(method: str, uri: str, body: object = None, headers: dict[str, str] | None = None) -> Reply:
    parts = urlsplit(uri)
    require(parts.hostname == "127.0.0.1", f"{uri} is not on loopback")
    payload = None if body is None else json.dumps(body)
    content_type = {} if body is None else {"Content-Type": "application/json"}
    with closing(HTTPConnection(parts.netloc, timeout=PATIENCE)) as connection:
        target = parts.path + (f"?{parts.query}" if parts.query else "")
        connection.request(method, target, payload, content_type | (headers or {}))
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read().decode())


class Directory:
    """One example-directory process, which keeps its address when it is restarted."""

    def __init__(self, program: str, folder: Path) -> None:
        self.program, self.folder, self.address = program, folder, "127.0.0.1:0"
        self.start()

    def start(self) -> None:
        settings = {"DATABASE_URL": "sqlite://shared.db", "TRUST_FORWARDED_HEADERS": "true"}
        with open(self.folder / "directory.log", "a") as log:
            self.process = subprocess.Popen(
                [self.program, self.address],
                cwd=self.folder,
                env=os.environ | settings,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        line = self.process.stdout.readline() if self.process.stdout else ""
        require("http://" in line, (self.folder / "directory.log").read_text()[-2000:])
        self.address = line.split("http://")[1].strip()

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)


@contextmanager
def proxy(nginx: str, folder: Path, first: Directory, second: Directory) -> Iterator[str]:
    """Yields the base URI that clients see."""
    port = free_port()
    listen = f"127.0.0.1:{port}"
    conf = NGINX_CONF.format(first=first.address, second=second.address, listen=listen, prefix=PREFIX)
    with running(nginx, folder, conf, port):
        yield f"http://{listen}{PREFIX}"


def check_links(base: str, first: Directory, second: Directory) -> None:
    replies = [send("POST", f"{base}/users", {"name": name}) for name in ("Ada", "Bo")]
    users = [reply.headers["Location"] for reply in replies]
    expect("both processes answer", {one.upstream for one in replies}, {first.address, second.address})
    expect("Location has the proxy's origin and prefix", users, [f"{base}/users/1", f"{base}/users/2"])

    link = re.search(r'<([^>]+)>; rel="?next', send("GET", f"{base}/users?limit=1").headers["Link"])
    page = link and json.loads(send("GET", link[1]).text)
    expect("a Link leads to the next page", page, [{"id": 2, "name": "Bo"}])

    department = send("POST", f"{base}/departments", {"name": "Engines"}).headers["Location"]

    def join(user: str) -> int:
        return send("POST", department, {"user": user}).status

    expect("a Ref resolves from an absolute URI", join(users[0]), 204)
    expect("a Ref resolves from a path with the prefix", join(f"{PREFIX}/users/2"), 204)
    expect("a Ref without the prefix is refused", join("/users/1"), 422)
    expect("a Ref to a process's own address is refused", join(f"http://{first.address}/users/1"), 422)
    expect("Refs in a body are absolute", json.loads(send("GET", department).text)["members"], users)

    forged = {"Forwarded": "host=other.test", "X-Forwarded-Prefix": "/other", "X-Forwarded-Port": "1"}
    document = json.loads(send("GET", f"{base}/openapi.json", headers=forged).text)
    expect("the document's server is the proxy, whatever a client claims", document["servers"], [{"url": base}])

    with closing(HTTPConnection(urlsplit(base).netloc, timeout=10)) as connection:
        connection.request("GET", f"{PREFIX}/events")
        feed = connection.getresponse()
        user = send("POST", f"{base}/users", {"name": "Cy"}).headers["Location"]
        data = next(line for line in feed if line.startswith(b"data:"))
        expect("an event arrives at once, with a link", json.loads(data[5:]), {"resource": user})


@dataclass
class Load:
    """Writers that each add a user and make it a member, over and over, and note what succeeded."""

    base: str
    department: str
    stop: Event = field(default_factory=Event)
    names: dict[str, str] = field(default_factory=dict)
    members: list[str] = field(default_factory=list)
    upstreams: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def write(self, writer: int) -> None:
        for count in range(MAX_USERS_PER_WRITER):
            if self.stop.is_set():
                return
            name = f"user {writer}.{count}"
            if created := self.post(f"{self.base}/users", {"name": name}):
                user = self.names[name] = created.headers["Location"]
                if self.post(self.department, {"user": user}):
                    self.members.append(user)

    def post(self, uri: str, body: object) -> Reply | None:
        try:
            reply = send("POST", uri, body)
        except (OSError, HTTPException) as error:
            self.failures.append(type(error).__name__)
            return None
        if reply.status not in (201, 204):
            self.failures.append(str(reply.status))
            return None
        self.upstreams.append(reply.upstream)
        return reply

    def run_a_phase(self) -> set[str]:
        """Lets more writes succeed, and says which processes took them."""
        users, writes = len(self.names), len(self.upstreams)
        wait_until("more writes succeed", lambda: len(self.names) >= users + USERS_PER_PHASE)
        return set(self.upstreams[writes:])


def check_restarts(base: str, first: Directory, second: Directory) -> None:
    load = Load(base, send("POST", f"{base}/departments", {"name": "Load"}).headers["Location"])
    with ThreadPoolExecutor(WRITERS) as pool:
        writers = [pool.submit(load.write, writer) for writer in range(WRITERS)]
        try:
            load.run_a_phase()
            for one, how, status in [(first, signal.SIGTERM, 0), (second, signal.SIGKILL, -signal.SIGKILL)]:
                earlier = len(load.failures)
                expect(f"a process ends on {how.name}", one.stop(how), status)
                load.run_a_phase()
                one.start()
                expect("it takes writes again", one.address in load.run_a_phase(), True)
                print(f"    not acknowledged meanwhile: {load.failures[earlier:]}")
        finally:
            load.stop.set()
        for writer in writers:
            writer.result()

    rows = list(csv.DictReader(io.StringIO(send("GET", f"{base}/users/export").text)))
    stored = {row["name"]: f"{base}/users/{row['id']}" for row in rows}
    members = set(json.loads(send("GET", load.department).text)["members"])
    expect("no acknowledged user is lost", load.names.items() - stored.items(), set())
    expect("no acknowledged membership is lost", set(load.members) - members, set())
    expect("no user is stored twice", len(stored), len(rows))
    print(f"{len(load.upstreams)} writes were acknowledged, and {len(load.failures)} were not")


def main() -> None:
    nginx, program = install_nginx(), build("-p", "example-directory")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        first = Directory(program, folder)
        stack.callback(first.stop)
        second = Directory(program, folder)
        stack.callback(second.stop)
        base = stack.enter_context(proxy(nginx, folder, first, second))
        check_links(base, first, second)
        check_restarts(base, first, second)


if __name__ == "__main__":
    main()
