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
import re
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from loopback import Server, build, expect, send, two_behind_nginx
from restarts import Load

PREFIX = "/hr/v1"
SETTINGS = {"DATABASE_URL": "sqlite://shared.db", "TRUST_FORWARDED_HEADERS": "true"}


def check_links(base: str, first: Server, second: Server) -> None:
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


def check_restarts(base: str, first: Server, second: Server) -> None:
    department = send("POST", f"{base}/departments", {"name": "Load"}).headers["Location"]
    load = Load()
    users: dict[str, str] = {}
    joined: set[str] = set()

    def add_a_member(name: str) -> None:
        if created := load.post(f"{base}/users", {"name": name}):
            user = users[name] = created.headers["Location"]
            if load.post(department, {"user": user}):
                joined.add(user)

    load.run_through_restarts(add_a_member, first, second)
    rows = list(csv.DictReader(io.StringIO(send("GET", f"{base}/users/export").text)))
    stored = {row["name"]: f"{base}/users/{row['id']}" for row in rows}
    members = set(json.loads(send("GET", department).text)["members"])
    expect("no acknowledged user is lost", users.items() - stored.items(), set())
    expect("no acknowledged membership is lost", joined - members, set())
    expect("no user is stored twice", len(stored), len(rows))


def main() -> None:
    with two_behind_nginx(build("-p", "example-directory"), SETTINGS, PREFIX) as (base, first, second):
        check_links(base, first, second)
        check_restarts(base, first, second)


if __name__ == "__main__":
    main()
