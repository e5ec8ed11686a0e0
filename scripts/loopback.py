"""What the checks that run nginx on loopback have in common."""

from __future__ import annotations

import json
import os
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATIENCE = 60  # seconds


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


def install_nginx() -> str:
    if not shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin"):
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "--yes", "--no-install-recommends", "nginx"], check=True)
    return shutil.which("nginx") or "/usr/sbin/nginx"


def build(*selection: str) -> str:
    """Builds the one program that these arguments of `cargo build` select, and gives its path."""
    command = ["cargo", "build", *selection, "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return next(filter(None, (json.loads(line).get("executable") for line in output.splitlines())))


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
