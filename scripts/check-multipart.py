#!/usr/bin/env python3
"""Reads the multipart bodies that jaxrs writes with Python's `email` parser, all on loopback.

The server is sent random forms. It writes each back out, as its response and through its client,
and both must hold the parts that were sent. Then a large file makes the round trip, while the server's
memory and temporary folder are watched. That part needs Linux.
"""

from __future__ import annotations

import email.policy
import hashlib
import json
import os
import queue
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from email.parser import BytesParser
from http.client import HTTPConnection, HTTPResponse
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import NamedTuple

from loopback import ROOT, require

BOUNDARY = "python-6f1d0c7a9b"
FORMS = 200
LARGE_MIB = 512
MOST_GROWTH_MIB = 16
PIECES = ["", "a", " ", "\r\n", "\n", "\r", "--", "\r\n--", "\r\n\r\n", "é", "表", "🦀", '"', "\0"]
FILE_NAMES = ["a.txt", "résumé.pdf", "表.csv", "a b; name=c", "it's 100%.bin", "a%22b%22", "../up"]


class Part(NamedTuple):
    name: str
    file_name: str | None
    media_type: str
    content: bytes


def random_form(chance: random.Random) -> list[Part]:
    def text() -> str:
        return "".join(chance.choices(PIECES, k=chance.randrange(8)))

    def value() -> bytes:
        return json.dumps({"a": [text(), 1]}, ensure_ascii=False, separators=(",", ":")).encode()

    def file() -> Part:
        content = chance.randbytes(chance.choice([0, 1, 9000, 100_000])) + text().encode()
        return Part("file", chance.choice(FILE_NAMES), "image/png", content)

    parts = [Part("text", None, "text/plain", text().encode()) for _ in range(chance.randint(1, 3))]
    parts += [Part("json", None, "application/json", value()) for _ in range(chance.randrange(3))]
    return parts + [file() for _ in range(chance.randrange(3))]


def opening(part: Part) -> bytes:
    file_name = "" if part.file_name is None else f'; filename="{part.file_name}"'
    disposition = f'Content-Disposition: form-data; name="{part.name}"{file_name}'
    return f"--{BOUNDARY}\r\n{disposition}\r\nContent-Type: {part.media_type}\r\n\r\n".encode()


def encode(parts: list[Part]) -> bytes:
    body = b"".join(opening(part) + part.content + b"\r\n" for part in parts)
    return body + f"--{BOUNDARY}--\r\n".encode()


def parse(content_type: str, body: bytes) -> list[Part]:
    parser = BytesParser(policy=email.policy.HTTP.clone(raise_on_defect=True))
    message = parser.parsebytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    return [
        Part(
            part["Content-Disposition"].params["name"],
            part.get_filename(),
            part.get_content_type(),
            part.get_payload(decode=True),
        )
        for part in message.iter_parts()
    ]


class Receiver(BaseHTTPRequestHandler):
    """Like many servers, this one refuses an upload that lacks a Content-Length."""

    received: queue.Queue[tuple[str, bytes]] = queue.Queue()

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.received.put((self.headers["Content-Type"], body))
        self.send_response(204)
        self.end_headers()

    def log_message(self, format: str, *args: object) -> None:
        pass


def post(address: str, path: str, body: bytes | Iterator[bytes]) -> HTTPResponse:
    connection = HTTPConnection(address, timeout=300)
    headers = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}", "Connection": "close"}
    connection.request("POST", path, body, headers)
    response = connection.getresponse()
    require(response.status in (200, 204), f"{path} answered {response.status}")
    return response


def check_random_forms(address: str) -> None:
    receiver = HTTPServer(("127.0.0.1", 0), Receiver)
    threading.Thread(target=receiver.serve_forever, daemon=True).start()
    for seed in range(FORMS):
        parts = random_form(random.Random(seed))
        response = post(address, "/form", encode(parts))
        read = parse(response.headers["Content-Type"], response.read())
        require(read == parts, f"the response to form {seed} has other parts")
        post(address, f"/form/{receiver.server_port}", encode(parts))
        read = parse(*Receiver.received.get_nowait())
        require(read == parts, f"the client's request for form {seed} has other parts")
    print(f"{FORMS} forms were read back from responses, and from the client's requests")


def peak_mib(process: int) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def check_large_file(address: str, process: int, folder: Path) -> None:
    block, sent, before = os.urandom(1 << 20), hashlib.sha256(), peak_mib(process)

    def body() -> Iterator[bytes]:
        yield opening(Part("file", "large", "video/mp4", b""))
        for _ in range(LARGE_MIB):
            sent.update(block)
            yield block
        yield f"\r\n--{BOUNDARY}--\r\n".encode()

    response = post(address, "/form", body())
    require(any(folder.iterdir()), "the upload is not in the temporary folder")
    while response.readline().strip():
        pass
    received = hashlib.sha256()
    for _ in range(LARGE_MIB):
        received.update(response.read(len(block)))
    ending = f"\r\n--{response.headers.get_boundary()}--\r\n".encode()
    require(received.digest() == sent.digest() and response.read() == ending, "the file has changed")

    growth = peak_mib(process) - before
    require(growth < MOST_GROWTH_MIB, f"the server grew by {growth:.1f} MiB")
    deadline = time.monotonic() + 30
    while any(folder.iterdir()):
        require(time.monotonic() < deadline, "a temporary file is left")
        time.sleep(0.05)
    print(f"{LARGE_MIB} MiB went there and back, and the server's peak grew by {growth:.1f} MiB")


def main() -> None:
    build = ["cargo", "build", "--quiet", "--workspace", "--all-features", "--bin", "echo-server"]
    if len(sys.argv) < 2:
        subprocess.run(build, cwd=ROOT, check=True)
    program = sys.argv[1] if len(sys.argv) > 1 else ROOT / "target/debug/echo-server"
    with tempfile.TemporaryDirectory() as folder:
        environment = {"TMPDIR": folder}
        with subprocess.Popen([program], stdout=subprocess.PIPE, text=True, env=environment) as server:
            try:
                assert server.stdout is not None
                address = server.stdout.readline().strip()
                check_random_forms(address)
                check_large_file(address, server.pid, Path(folder))
            finally:
                server.kill()


if __name__ == "__main__":
    main()
