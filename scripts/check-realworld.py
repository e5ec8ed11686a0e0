#!/usr/bin/env python3
"""Checks example-realworld on SQLite and on PostgreSQL, as two processes behind nginx on loopback.

It runs the example's tests on PostgreSQL, and whichever of RealWorld's own API suites it is given.
Then it stops and kills the processes under a bounded load, and checks that no acknowledged write is
lost. If nginx or PostgreSQL is missing, it is installed with apt-get.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
from pathlib import Path
from typing import Any

from loopback import ROOT, Server, build, expect, send, two_behind_nginx
from postgres import postgres
from restarts import Load

PAGE = 100


def run_postman(collection: Path, base: str) -> None:
    variables = {"APIURL": f"{base}/api", "USERNAME": "postman", "EMAIL": "postman@example.com", "PASSWORD": "password"}
    options = [f"--global-var={name}={value}" for name, value in variables.items()]
    run = subprocess.run(["newman", "run", collection, "--reporter-cli-no-console", *options])
    expect("the Postman collection passes", run.returncode, 0)


def run_hurl(folder: Path, base: str) -> None:
    files = sorted(folder.glob("*.hurl"))
    expect(f"{folder} has Hurl files", bool(files), True)
    run = subprocess.run(["hurl", "--test", "--jobs=1", f"--variable=host={base}", "--variable=uid=hurl", *files])
    expect("the Hurl suite passes", run.returncode, 0)


def get(uri: str) -> Any:
    return json.loads(send("GET", uri).text)


def check_restarts(api: str, first: Server, second: Server) -> None:
    account = {"username": "load", "email": "load@example.com", "password": "password"}
    token = json.loads(send("POST", f"{api}/users", {"user": account}).text)["user"]["token"]
    headers = {"Authorization": f"Token {token}"}
    load = Load()
    published: set[str] = set()
    commented: dict[str, str] = {}
    favorited: set[str] = set()

    def tags_of(title: str) -> list[str]:
        return [f"{title} {letter}" for letter in "abc"]

    def publish_comment_and_favorite(title: str) -> None:
        article = {"title": title, "description": "about", "body": "text", "tagList": tags_of(title)}
        if created := load.post(f"{api}/articles", {"article": article}, headers):
            published.add(title)
            uri = f"{api}/articles/{json.loads(created.text)['article']['slug']}"
            if load.post(f"{uri}/comments", {"comment": {"body": title}}, headers):
                commented[title] = f"{uri}/comments"
            if load.post(f"{uri}/favorite", None, headers):
                favorited.add(title)

    load.run_through_restarts(publish_comment_and_favorite, first, second)

    listing = f"{api}/articles?author=load&limit={PAGE}"
    offsets = range(0, get(listing)["articlesCount"], PAGE)
    articles = [one for offset in offsets for one in get(f"{listing}&offset={offset}")["articles"]]
    stored = {one["title"]: one for one in articles}
    comments = {title: [one["body"] for one in get(uri)["comments"]] for title, uri in commented.items()}
    expect("no acknowledged article is lost", published - stored.keys(), set())
    expect("no article is stored twice", len(stored), len(articles))
    expect("no article lacks a tag", [title for title, one in stored.items() if one["tagList"] != tags_of(title)], [])
    expect("no acknowledged comment is lost", [title for title, found in comments.items() if found != [title]], [])
    expect("no acknowledged favorite is lost", [title for title in favorited if not stored[title]["favoritesCount"]], [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postman", type=Path, metavar="FILE", help="Conduit.postman_collection.json; needs newman")
    parser.add_argument("--hurl", type=Path, metavar="FOLDER", help="the folder of the Hurl suite; needs hurl")
    suites = parser.parse_args()

    program = build("-p", "example-realworld")
    with postgres() as server:
        test = ["cargo", "test", "--quiet", "-p", "example-realworld"]
        tests = subprocess.run(test, cwd=ROOT, env=os.environ | {"TEST_POSTGRES_URL": server})
        expect("the example's tests pass on PostgreSQL", tests.returncode, 0)
        for url in ("sqlite://shared.db", server):
            print(f"\nOn {url}", flush=True)
            with two_behind_nginx(program, {"DATABASE_URL": url}) as (base, first, second):
                if suites.postman:
                    run_postman(suites.postman, base)
                if suites.hurl:
                    run_hurl(suites.hurl, base)
                check_restarts(f"{base}/api", first, second)


if __name__ == "__main__":
    main()
