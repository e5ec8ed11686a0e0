#!/usr/bin/env python3
"""Builds the release's programs and tests against today's crates, and runs the tests.

Usage: scripts/check-release-programs.py [PACKAGE ...]

The sources come unchanged from git; only their manifests are written anew. They are built in a
scratch workspace that links to today's folders. Cargo identifies a member by its path within the
workspace, so it reuses what `cargo test --workspace --all-features` has compiled.
"""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from release import ROOT, Json, extract, metadata, run

# The release's packages, and how many tests each has. The counts show if a `cfg` hides some.
PACKAGES = {
    "example-directory": 24,
    "example-hello": 1,
    "example-mounted": 2,
    "jaxrs": 126,
    "jaxrs-client": 66,
    "jaxrs-openapi": 50,
    "jaxrs-syntax": 34,
    "production-tests": 126,
    "reference-app": 4,
    "ui-edition-2021": 1,
    "ui-edition-2024": 1,
    "ui-reexported": 1,
}
SKIPS = ROOT / "scripts/release-skips.toml"
DEPENDENCY_TABLES = {None: "dependencies", "dev": "dev-dependencies", "build": "build-dependencies"}

Skips = dict[str, dict[str, str]]


@dataclass
class Suite:
    """A test binary of the release."""

    package: str
    executable: Path
    folder: Path

    def tests(self) -> list[str]:
        listing = run(self.executable, "--list", "--format=terse", cwd=self.folder)
        return [line.removesuffix(": test") for line in listing.splitlines()]

    def passes(self, skips: dict[str, str]) -> bool:
        print(f"\nThe release's {self.package}")
        for test, reason in skips.items():
            print(f"skipping {test}: {reason}")
        sys.stdout.flush()
        command = [self.executable, "--quiet", "--exact", *(f"--skip={test}" for test in skips)]
        return subprocess.run(command, cwd=self.folder).returncode == 0


class Workspace:
    """The scratch workspace: today's members, and the packages that are added to them."""

    def __init__(self) -> None:
        today = metadata(ROOT)
        self.target = Path(today["target_directory"])
        self.root = self.target / "release-programs"
        self.today: dict[str, Json] = {package["name"]: package for package in today["packages"]}
        self.added: dict[str, Path] = {}

        shutil.rmtree(self.root, ignore_errors=True)
        self.root.mkdir(parents=True)
        shutil.copy(ROOT / "Cargo.lock", self.root)
        for entry in ROOT.iterdir():
            if entry.name not in ("Cargo.toml", "Cargo.lock", "target", ".git"):
                (self.root / entry.name).symlink_to(entry)

    def add_release(self) -> None:
        """Adds the release's packages. A library adds only its tests, which use today's code."""
        extract(self.root / "release")
        for package in metadata(self.root / "release")["packages"]:
            if package["name"] not in PACKAGES:
                continue
            if is_library(package["name"]):
                tests = [target for target in package["targets"] if target["kind"] == ["test"]]
                manifest = self.user_of(package) | target_tables(tests)
            else:
                manifest = self.dependency_tables(package) | target_tables(package["targets"])
                manifest["features"] = package["features"]
            self.add(f"release-{package['name']}", folder_of(package), package, manifest)

    def add_todays_features(self) -> None:
        """Adds an empty package for each of today's, which asks for the same features.

        With any other set of features, Cargo would compile the dependencies a second time.
        """
        for name, package in self.today.items():
            folder = self.root / "features" / name
            folder.mkdir(parents=True)
            (folder / "lib.rs").touch()
            manifest = self.user_of(package)
            # What a macro crate uses is compiled for the host, with features of its own.
            is_macro = any(target["kind"] == ["proc-macro"] for target in package["targets"])
            manifest["lib"] = {"path": "lib.rs", "proc-macro": is_macro}
            manifest["lib"] |= {"test": False, "doctest": False}
            for used in self.today.keys() & manifest["dependencies"].keys() - {name}:
                manifest["dependencies"][f"features-{used}"] = {"path": f"../{used}"}
            self.add(f"features-{name}", folder, package, manifest)

    def build(self, packages: list[str]) -> list[Suite]:
        manifest = tomllib.loads((ROOT / "Cargo.toml").read_text())
        manifest["workspace"]["members"] += [str(folder) for folder in self.added.values()]
        # Without debug information, they build faster.
        manifest["profile"]["dev"]["package"] |= {name: {"debug": False} for name in self.added}
        write_toml(self.root / "Cargo.toml", manifest)

        options = ["--no-run", "--all-features", "--message-format=json-render-diagnostics"]
        options += ["--package=features-*", *(f"--package=release-{name}" for name in packages)]
        output = run("cargo", "test", *options, "--target-dir", self.target, cwd=self.root)
        names = {folder: name.removeprefix("release-") for name, folder in self.added.items()}
        return [
            Suite(names[folder_of(message)], Path(message["executable"]), folder_of(message))
            for message in map(json.loads, output.splitlines())
            if message.get("executable") and message["profile"]["test"]
        ]

    def add(self, name: str, folder: Path, original: Json, manifest: Json) -> None:
        package = {"name": name, "edition": original["edition"], "workspace": str(self.root)}
        package |= {f"auto{kind}": False for kind in ("lib", "bins", "tests", "examples")}
        package["build"] = manifest.pop("build", False)
        header = {"package": package, "lints": {"workspace": True}}
        write_toml(folder / "Cargo.toml", header | manifest)
        self.added[name] = folder

    def user_of(self, package: Json) -> Json:
        """The tables of a package that can use all that this one's tests can."""
        name, features = package["name"], list(package["features"])
        manifest = self.dependency_tables(package)
        manifest["features"] = {feature: [] for feature in features}
        if any(target["kind"] in (["lib"], ["proc-macro"]) for target in package["targets"]):
            manifest["dependencies"][name] = {"path": self.todays(name), "features": features}
        return manifest

    def dependency_tables(self, package: Json) -> Json:
        tables: Json = {table: {} for table in DEPENDENCY_TABLES.values()}
        for dependency in package["dependencies"]:
            name, path = dependency["name"], dependency.get("path")
            entry = {
                "package": name,
                "features": dependency["features"],
                "default-features": dependency["uses_default_features"],
            }
            if path is None:
                entry["version"] = dependency["req"]
            elif is_library(name):
                entry["path"] = self.todays(name)
            elif Path(path).is_relative_to(self.root):
                entry |= {"package": f"release-{name}", "path": path}
            else:
                entry["path"] = self.linked(Path(path))
            tables[DEPENDENCY_TABLES[dependency["kind"]]][dependency["rename"] or name] = entry
        return tables

    def todays(self, name: str) -> str:
        if name not in self.today:
            sys.exit(f"error: the release has the crate {name}, and today's workspace does not")
        return self.linked(folder_of(self.today[name]))

    def linked(self, folder: Path) -> str:
        return str(self.root / folder.relative_to(ROOT))


def is_library(name: str) -> bool:
    return name.startswith("jaxrs")


def folder_of(package: Json) -> Path:
    return Path(package["manifest_path"]).parent


def target_tables(targets: list[Json]) -> Json:
    tables: Json = {}
    for target in targets:
        table = {"name": target["name"], "path": target["src_path"], "test": target["test"]}
        match target["kind"]:
            case ["custom-build"]:
                tables["build"] = target["src_path"]
            case ["lib"]:
                tables["lib"] = table
            case [kind]:
                tables.setdefault(kind, []).append(table)
    return tables


def write_toml(file: Path, tables: Json) -> None:
    def pairs(table: Json) -> list[str]:
        return [f"{json.dumps(key)} = {inline(value)}" for key, value in table.items()]

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(pairs(value)) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(inline, value)) + "]"
        return json.dumps(value, ensure_ascii=False)

    lines = []
    for name, value in tables.items():
        for table in value if isinstance(value, list) else [value]:
            lines += [f"[[{name}]]" if isinstance(value, list) else f"[{name}]", *pairs(table)]
    file.write_text("\n".join(lines) + "\n")


def read_skips() -> Skips:
    skips = tomllib.loads(SKIPS.read_text())
    for package, reasons in skips.items():
        if package not in PACKAGES:
            sys.exit(f"error: {SKIPS.name}: `{package}` is not one of {', '.join(PACKAGES)}")
        for test, reason in reasons.items():
            if not isinstance(reason, str) or not reason.strip():
                sys.exit(f"error: {SKIPS.name}: the skip of `{test}` gives no reason")
    return skips


def check_tests(package: str, tests: list[str], skips: Skips) -> None:
    if len(tests) != PACKAGES[package]:
        sys.exit(f"error: {package} was built with {len(tests)} tests, not {PACKAGES[package]}")
    for test in skips.get(package, {}):
        if test not in tests:
            sys.exit(f"error: {SKIPS.name}: the release's {package} has no test `{test}`")


def main() -> None:
    names = sys.argv[1:] or list(PACKAGES)
    if not set(names) <= set(PACKAGES):
        sys.exit(f"{__doc__}\nThe packages are {', '.join(PACKAGES)}.")
    skips = read_skips()

    workspace = Workspace()
    workspace.add_release()
    workspace.add_todays_features()
    suites = workspace.build(names)

    for name in names:
        tests = [test for suite in suites if suite.package == name for test in suite.tests()]
        check_tests(name, tests, skips)
    failed = [suite.package for suite in suites if not suite.passes(skips.get(suite.package, {}))]
    if failed:
        sys.exit(f"error: today's crates fail the release's tests in {', '.join(failed)}")


if __name__ == "__main__":
    main()
