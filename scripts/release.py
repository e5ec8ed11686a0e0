"""What the checks against the release share."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

COMMIT = "eb97d654eeee568c2655c15a58547eaaeb3d90b0"
ROOT = Path(__file__).resolve().parent.parent

Json = dict[str, Any]


def run(*command: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None) -> str:
    """Returns what the command prints. If it fails, so does this script."""
    done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"error: `{Path(command[0]).name} {command[1]}` failed in {cwd}")
    return done.stdout


def metadata(workspace: Path) -> Json:
    """Cargo's description of a workspace and its members."""
    return json.loads(run("cargo", "metadata", "--no-deps", "--format-version=1", cwd=workspace))


def extract(folder: Path) -> None:
    """Replaces the folder with the release's tree.

    Each file gets the commit's time, so Cargo does not compile it again on the next run.
    """
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode != 0:
        sys.exit(
            f"error: cannot read the release, commit {COMMIT}: {archive.stderr.decode().strip()}\n"
            "help: this check needs the history; in a shallow clone, run `git fetch --unshallow`"
        )
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
