"""What the checks that run nginx on loopback have in common."""

from __future__ import annotations

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parent.parent
PATIENCE = 60  # seconds

PROXY_CONF = """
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

    upstream servers {{
        server {first} max_fails=0;
        server {second} max_fails=0;
        keepalive 8;
    }}

    server {{
        listen {listen};
        location {prefix}/ {{
            # The trailing slash strips the prefix, and the header tells jaxrs what it was.
            proxy_pass http://servers/;
            proxy_set_header X-Forwarded-Prefix "{prefix}";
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


def require(holds: bool, complaint: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {complaint}")


def expect(what: str, found: object, wanted: object) -> None:
    require(found == wanted, f"{what}: expected {wanted!r}, found {found!r}")
    print(f"ok  {what}")


def wait_until(what: str, holds: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not holds():
        require(time.monotonic() < deadline, f"gave up waiting until {what}")
        time.sleep(0.01)


def apt_install(package: str) -> None:
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "install", "--yes", "--no-install-recommends", package], check=True)


def install_nginx() -> str:
    if not shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin"):
        apt_install("nginx")
    return shutil.which("nginx") or "/usr/sbin/nginx"


def build(*selection: str) -> str:
    """Builds the one program that these arguments of `cargo build` select, and gives its path."""
    command = ["cargo", "build", *selection, "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return str(next(filter(None, (json.loads(line).get("executable") for line in output.splitlines()))))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return int(free.getsockname()[1])


@contextmanager
def running(nginx: str, folder: Path, conf: str, port: int) -> Iterator[None]:
    """Runs nginx in `folder`, and waits until it listens on `port`."""
    (folder / "nginx.conf").write_text(conf)
    # Started by root, nginx's workers run as nobody, and keep long responses in the folder.
    folder.chmod(0o711)

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]) as process:
        try:
            wait_until("nginx listens", is_listening)
            yield
        finally:
            process.terminate()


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


class Server:
    """One process of an example, which keeps its address when it is restarted."""

    def __init__(self, program: str, folder: Path, settings: dict[str, str]) -> None:
        self.program, self.folder, self.settings = program, folder, settings
        self.address = "127.0.0.1:0"
        self.start()

    def start(self) -> None:
        with open(self.folder / "server.log", "a") as log:
            self.process = subprocess.Popen(
                [self.program, self.address],
                cwd=self.folder,
                env=os.environ | self.settings,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        line = self.process.stdout.readline() if self.process.stdout else ""
        require("http://" in line, (self.folder / "server.log").read_text()[-2000:])
        self.address = line.split("http://")[1].strip()

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)


@contextmanager
def two_behind_nginx(program: str, settings: dict[str, str], prefix: str = "") -> Iterator[tuple[str, Server, Server]]:
    """Runs two processes in one temporary folder. Yields the base URI that clients see, and both."""
    nginx = install_nginx()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        first = Server(program, folder, settings)
        stack.callback(first.stop)
        second = Server(program, folder, settings)
        stack.callback(second.stop)
        port = free_port()
        listen = f"127.0.0.1:{port}"
        conf = PROXY_CONF.format(first=first.address, second=second.address, listen=listen, prefix=prefix)
        stack.enter_context(running(nginx, folder, conf, port))
        yield f"http://{listen}{prefix}", first, second
