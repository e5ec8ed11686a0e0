"""A bounded load of writes, during which two servers are stopped and restarted in turn."""

from __future__ import annotations

import signal
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPException
from threading import Event

from loopback import Reply, Server, expect, send, wait_until

WRITERS = 4
MAX_ROUNDS_PER_WRITER = 5000
# How many writes must succeed before a process stops, while it is down, and after it is back.
WRITES_PER_PHASE = 200


@dataclass
class Load:
    # For each acknowledged write, the process that took it.
    upstreams: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def post(self, uri: str, body: object, headers: dict[str, str] | None = None) -> Reply | None:
        """Gives the reply if the write was acknowledged."""
        try:
            reply = send("POST", uri, body, headers)
        except (OSError, HTTPException) as error:
            self.failures.append(type(error).__name__)
            return None
        if reply.status not in (200, 201, 204):
            self.failures.append(str(reply.status))
            return None
        self.upstreams.append(reply.upstream)
        return reply

    def run_a_phase(self) -> set[str]:
        """Waits until more writes have succeeded, and says which processes took them."""
        earlier = len(self.upstreams)
        wait_until("more writes succeed", lambda: len(self.upstreams) >= earlier + WRITES_PER_PHASE)
        return set(self.upstreams[earlier:])

    def run_through_restarts(self, write: Callable[[str], None], first: Server, second: Server) -> None:
        """Calls `write` over and over with a new name, while one server gets SIGTERM and the other SIGKILL."""
        stop = Event()

        def keep_writing(writer: int) -> None:
            for count in range(MAX_ROUNDS_PER_WRITER):
                if stop.is_set():
                    return
                write(f"write {writer}.{count}")

        with ThreadPoolExecutor(WRITERS) as pool:
            writers = [pool.submit(keep_writing, writer) for writer in range(WRITERS)]
            try:
                self.run_a_phase()
                for one, how, status in [(first, signal.SIGTERM, 0), (second, signal.SIGKILL, -signal.SIGKILL)]:
                    earlier = len(self.failures)
                    expect(f"a process ends on {how.name}", one.stop(how), status)
                    self.run_a_phase()
                    one.start()
                    expect("it takes writes again", one.address in self.run_a_phase(), True)
                    print(f"    not acknowledged meanwhile: {self.failures[earlier:]}")
            finally:
                stop.set()
            for writer in writers:
                writer.result()
        print(f"    {len(self.upstreams)} writes were acknowledged, and {len(self.failures)} were not")
