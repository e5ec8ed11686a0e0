#!/usr/bin/env python3
"""Follows docs/tutorial.md as a reader would, and fails where the page and the result differ.

Usage: scripts/check-tutorial.py [PAGE]

The language of each code block says what to do with it:

  console      Run each `$ ` line, and compare its output with the lines below it. `cargo run` restarts
               the server. A command must succeed, unless the output shown starts with `error`.
  rust, sql    Write the file that the paragraph above the block names last.
  diff         Change that file. A line `@@` separates changes, and each must match in one place.
  text         Find these lines in the server's output.

In an output, `...` stands for any text in a line, and on a line of its own for any number of lines.

The project is made in a temporary directory. It uses the checkout's target directory, profile and locked
versions, but only the features that the page asks for. A free port takes the place of 3000.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from loopback import PATIENCE, ROOT, free_port, require, wait_until
from release import metadata

BUILD_PATIENCE = 1800  # seconds
FENCED = re.compile(r"^```(\w*).*\n((?:.*\n)*?)```$", re.MULTILINE)
FILE_NAME = re.compile(r"`((?:src|migrations)/\w+\.\w+)`")
CARGO_PROGRESS = re.compile(r"^ +(Blocking|Compiling|Finished|Running) .*\n", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    place: str
    introduction: str
    language: str
    text: str


def blocks(name: str, page: str) -> Iterator[Block]:
    found = list(FENCED.finditer(page))
    require(page.count("```") == 2 * len(found), f"{name}: a code block is indented or not closed")
    for block in found:
        before = page[: block.start()]
        line = before.count("\n") + 1
        yield Block(f"{name}:{line}", before.rstrip().rpartition("\n\n")[2], block[1], block[2])


def tidy(output: str) -> str:
    """Drops Cargo's progress and white space that a reader cannot see. Every line ends in a newline."""
    lines = CARGO_PROGRESS.sub("", output).strip().splitlines()
    return "".join(f"{line.rstrip()}\n" for line in lines)


def matches(shown: str, output: str) -> bool:
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in tidy(shown).splitlines()
    )
    return re.fullmatch(pattern, tidy(output)) is not None


def patched(source: str, diff: str, place: str) -> str:
    source = f"\n{source}"
    for change in re.split(r"^@@\n", diff, flags=re.MULTILINE):
        lines = change.splitlines()
        require(all(line[:1] in " +-" for line in lines), f"{place}: a line has no ` `, `+` or `-`")
        old = "\n" + "".join(f"{line[1:]}\n" for line in lines if not line.startswith("+"))
        new = "\n" + "".join(f"{line[1:]}\n" for line in lines if not line.startswith("-"))
        require(source.count(old) == 1, f"{place}: the file has this {source.count(old)} times:{old}")
        source = source.replace(old, new)
    return source[1:]


def checkout_settings() -> str:
    """A Cargo configuration under which the checkout's compiled dependencies can be reused."""
    target = metadata(ROOT)["target_directory"]
    profile = tomllib.loads((ROOT / "Cargo.toml").read_text())["profile"]["dev"]
    return (
        f"build.target-dir = {json.dumps(target)}\n"
        f"profile.dev.debug = {json.dumps(profile['debug'])}\n"
        f"profile.dev.package.'*'.debug = {json.dumps(profile['package']['*']['debug'])}\n"
    )


class Reader:
    """A reader's two terminals and editor."""

    def __init__(self, home: Path) -> None:
        (home / ".cargo").mkdir()
        (home / ".cargo/config.toml").write_text(checkout_settings())
        (home / ".curlrc").write_text(f'silent\nshow-error\nnoproxy = "*"\nmax-time = {PATIENCE}\n')
        self.log = home / "server.log"
        self.saved_environment = home / "environment"
        self.environment = os.environ | {
            "CARGO_TERM_COLOR": "never",
            "CURL_HOME": str(home),
            "PWD": str(home),
            "RUST_TEST_THREADS": "1",  # so that tests are listed in one order
        }
        self.server: subprocess.Popen[bytes] | None = None
        self.differences = 0

    @property
    def folder(self) -> Path:
        return Path(self.environment["PWD"])

    def follow(self, block: Block) -> None:
        match block.language:
            case "console":
                before, *steps = re.split(r"^\$ ", block.text, flags=re.MULTILINE)
                require(not before, f"{block.place}: the block must start with `$ `")
                for step in steps:
                    command, _, shown = step.partition("\n")
                    self.enter(command, shown, block.place)
            case "rust" | "sql":
                file = self.file_of(block)
                file.parent.mkdir(exist_ok=True)
                file.write_text(block.text)
            case "diff":
                file = self.file_of(block)
                file.write_text(patched(file.read_text(), block.text, block.place))
            case "text":
                self.compare(block.place, "the server's log", f"...\n{block.text}...", self.log.read_text())
            case other:
                require(False, f"{block.place}: a block of `{other}` cannot be checked")

    def file_of(self, block: Block) -> Path:
        names: list[str] = FILE_NAME.findall(block.introduction)
        require(bool(names), f"{block.place}: the paragraph above the block names no file")
        return self.folder / names[-1]

    def enter(self, command: str, shown: str, place: str) -> None:
        if command == "cargo run":
            self.compare(place, command, shown, self.restart_server(place))
            return
        edits_manifest = command.startswith(("cargo new ", "cargo add "))
        status, output = self.run(command)
        should_fail = shown.startswith("error")
        require((status != 0) == should_fail, f"{place}: `{command}` ended with {status}:\n{output}")
        # The page leaves out the long reports of these commands.
        self.compare(place, command, shown, "" if edits_manifest else output)
        if command.startswith("cargo add "):
            self.lock_versions()

    def run(self, command: str) -> tuple[int, str]:
        """Runs a command in a shell, whose variables and directory carry over to the next."""
        script = f"{command}\nstatus=$?\nenv -0 >{shlex.quote(str(self.saved_environment))}\nexit $status"
        result = subprocess.run(
            ["bash", "-o", "allexport", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=BUILD_PATIENCE,
        )
        variables = self.saved_environment.read_text().split("\0")[:-1]
        self.environment = dict(variable.split("=", 1) for variable in variables)
        return result.returncode, result.stdout

    def lock_versions(self) -> None:
        """Cargo drops the unused packages from a lockfile, so each new dependency needs a fresh copy."""
        shutil.copy(ROOT / "Cargo.lock", self.folder)

    def restart_server(self, place: str) -> str:
        self.close()
        # Built first, so that the wait below is only for the program to start.
        status, output = self.run("cargo build")
        require(status == 0, f"{place}: the program does not compile:\n{output}")
        with self.log.open("w") as log:
            self.server = server = subprocess.Popen(
                ["cargo", "run"], cwd=self.folder, env=self.environment, stdout=log, stderr=log
            )
        wait_until("the server listens", lambda: server.poll() is not None or "Listening" in self.log.read_text())
        require(server.poll() is None, f"{place}: the server ended:\n{self.log.read_text()}")
        return self.log.read_text()

    def compare(self, place: str, what: str, shown: str, output: str) -> None:
        if matches(shown, output):
            print(f"ok  {what}", flush=True)
        else:
            self.differences += 1
            print(f"FAILED: {place}: {what}\n--- the page shows\n{tidy(shown)}--- the output is\n{tidy(output)}---")

    def close(self) -> None:
        if self.server:
            self.server.kill()
            self.server.wait()


def main() -> None:
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs/tutorial.md"
    page = path.read_text().replace(":3000", f":{free_port()}")
    page = page.replace("--path ../jaxrs", f"--path {shlex.quote(str(ROOT))}")
    with tempfile.TemporaryDirectory() as home, closing(Reader(Path(home))) as reader:
        for block in blocks(path.name, page):
            reader.follow(block)
        require(reader.server is not None, "the page never starts the server")
        require(not reader.differences, f"outputs that differ from the page: {reader.differences}")


if __name__ == "__main__":
    main()
