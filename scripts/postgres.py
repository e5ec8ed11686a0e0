#!/usr/bin/env python3
"""Runs a throwaway PostgreSQL server on loopback, and prints its URL. Ctrl-C stops and deletes it.

It uses Debian's PostgreSQL, which it installs with apt-get if it is missing. The server asks for no password.
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from loopback import apt_install, free_port


def programs() -> Path:
    def installed() -> list[Path]:
        return sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))

    if not installed():
        apt_install("postgresql")
    return installed()[-1].parent


@contextmanager
def postgres() -> Iterator[str]:
    """Yields the server's URL. Its default database is empty."""
    folder, port = programs(), free_port()
    # PostgreSQL refuses to run as root.
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as data:
        if user:
            shutil.chown(data, user)

        def run(program: str, *arguments: str) -> None:
            command = [str(folder / program), "--pgdata", data, *arguments]
            subprocess.run(command, user=user, cwd=data, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync")
        run("pg_ctl", "start", "--log=log", f"--options=-h 127.0.0.1 -p {port} -k {data}")
        try:
            yield f"postgres://postgres@127.0.0.1:{port}"
        finally:
            run("pg_ctl", "stop", "--mode=fast")


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with postgres() as url, suppress(KeyboardInterrupt):
        print(f"DATABASE_URL={url}", flush=True)
        signal.pause()
