#!/usr/bin/env python3
"""Fails if the public API has lost or changed anything that the release had. Additions pass.

Each API is read from rustdoc's JSON and turned into a set of promises, one line of text each.
Signatures and impls come from the public-api crate. That sees one crate at a time, and treats any
addition as harmless. So this script also records each path through the re-exports, and the lists
that must not grow, such as the variants of an exhaustive enum.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from release import ROOT, Json, extract, metadata, run

# The proc macros are covered by the facade's re-exports of them.
CRATES = ["jaxrs", "jaxrs_axum", "jaxrs_client", "jaxrs_core", "jaxrs_openapi", "jaxrs_syntax"]

# The crate and modules before one of our names. Paths are checked apart from signatures.
OUR_MODULES = re.compile(r"\bjaxrs\w*(::[a-z_][a-z0-9_]*)*::(?=\w)")
NO_PROMISE = re.compile(
    r"^pub (use|mod) "  # covered by `paths`
    r"|^impl(<.*>)? !"  # a type may gain an auto trait
    r"|core::marker::(Freeze|UnsafeUnpin|StructuralPartialEq) for"  # unstable
    r"|^impl.*\bjaxrs\w*::(glue|spi)::.* for "  # hidden
)

Api = dict[str, Json]


def document(workspace: Path, target: Path, folder: Path) -> list[Path]:
    """Has rustdoc write the JSON of each crate, and moves it into the folder."""
    folder.mkdir()
    # Only rustdoc is told to allow unstable options: build scripts would run again if they saw it.
    rustdoc = folder / "rustdoc"
    rustdoc.write_text('#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n')
    rustdoc.chmod(0o755)
    env = os.environ | {
        "CARGO_TARGET_DIR": str(target),
        "RUSTDOC": str(rustdoc),
        "RUSTDOCFLAGS": "-Zunstable-options --output-format=json --cap-lints=allow",
    }
    # Cargo looks for the HTML pages to tell whether rustdoc needs to run.
    shutil.rmtree(target / "doc", ignore_errors=True)
    options = ["--all-features", "--no-deps", "--lib", "--package=jaxrs*"]
    run("cargo", "doc", *options, cwd=workspace, env=env)
    return [(target / f"doc/{crate}.json").rename(folder / f"{crate}.json") for crate in CRATES]


def signatures(files: list[Path], target: Path) -> Iterator[str]:
    tool = ["--manifest-path=scripts/public-api/Cargo.toml", f"--target-dir={target}"]
    for line in run("cargo", "run", "--quiet", "--locked", *tool, "--", *files).splitlines():
        if not NO_PROMISE.search(line):
            yield OUR_MODULES.sub("", line)


def title(summary: Json) -> str:
    """An item's kind and name, such as `struct Limits`. A module is known by its path alone."""
    return "module" if summary["kind"] == "module" else f"{summary['kind']} {summary['path'][-1]}"


def paths(api: Api, crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, str]]:
    """Every path below the module, with the title of the item that it leads to."""
    for child in module["inner"]["module"]["items"]:
        item = crate["index"][str(child)]
        use = item["inner"].get("use")
        key = str(use["id"] if use else child)
        if use and use["is_glob"]:
            path = prefix
        else:
            path = f"{prefix}::{(use or item)['name']}"
            yield path, title(crate["paths"][key])
        if found := our_module(api, crate, key):
            yield from paths(api, *found, path)


def our_module(api: Api, crate: Json, key: str) -> tuple[Json, Json] | None:
    """If the item is a module of any of our crates: that crate, and the module."""
    if item := crate["index"].get(key):
        return (crate, item) if "module" in item["inner"] else None
    summary = crate["paths"][key]
    if summary["kind"] == "module" and (home := api.get(summary["path"][0])):
        for own_key, own in home["paths"].items():
            if (own["kind"], own["path"]) == ("module", summary["path"]):
                return home, home["index"][own_key]
    return None


def closed_sets(crate: Json, public: set[str]) -> Iterator[str]:
    """The lists whose growth would break a full `match`, a struct literal or a trait's `impl`."""
    for key, summary in crate["paths"].items():
        if summary["crate_id"] == 0 and key in crate["index"] and title(summary) in public:
            yield from closed_parts(crate, crate["index"][key], title(summary), public)


def closed_parts(crate: Json, item: Json, name: str, public: set[str]) -> Iterator[str]:
    def names(ids: list[int]) -> str:
        return "[" + ", ".join(sorted(crate["index"][str(one)]["name"] for one in ids)) + "]"

    is_exhaustive = "non_exhaustive" not in item["attrs"]
    match item["inner"]:
        case {"enum": {"variants": variants, "has_stripped_variants": has_hidden}}:
            if is_exhaustive and not has_hidden:
                yield f"{name} has only the variants {names(variants)}"
            for variant in (crate["index"][str(one)] for one in variants):
                yield from closed_parts(crate, variant, f"{name}::{variant['name']}", public)
        case {"struct": {"kind": {"plain": shape}}} | {"variant": {"kind": {"struct": shape}}}:
            if is_exhaustive and not shape["has_stripped_fields"]:
                yield f"{name} has only the fields {names(shape['fields'])}"
        case {"struct": {"kind": "unit"}} if is_exhaustive:
            yield f"{name} has no fields"
        case {"trait": trait}:
            if trait["is_dyn_compatible"]:
                yield f"{name} is dyn compatible"
            if not is_sealed(crate, trait, public):
                required = [one for one in trait["items"] if is_required(crate, one)]
                yield f"{name} requires only {names(required)}"


def is_sealed(crate: Json, trait: Json, public: set[str]) -> bool:
    """Whether it has a supertrait of ours that users cannot name, or that is sealed itself."""
    for bound in trait["bounds"]:
        if "trait_bound" not in bound:
            continue
        key = str(bound["trait_bound"]["trait"]["id"])
        summary = crate["paths"].get(key)
        if summary and summary["crate_id"] != 0:
            continue
        if not summary or title(summary) not in public:
            return True
        if is_sealed(crate, crate["index"][key]["inner"]["trait"], public):
            return True
    return False


def is_required(crate: Json, member: int) -> bool:
    match crate["index"][str(member)]["inner"]:
        case {"function": {"has_body": False}}:
            return True
        case {"assoc_type": {"type": None}} | {"assoc_const": {"value": None}}:
            return True
    return False


def promises(files: list[Path], target: Path) -> set[str]:
    api = {file.stem: json.loads(file.read_text()) for file in files}
    reachable = [
        pair
        for name, crate in api.items()
        for pair in paths(api, crate, crate["index"][str(crate["root"])], name)
    ]
    found = {f"{path}: {item}" for path, item in reachable}
    found.update(signatures(files, target))
    for crate in api.values():
        found.update(closed_sets(crate, public={item for _, item in reachable}))
    return found


def features(workspace: Path) -> Iterator[str]:
    for package in metadata(workspace)["packages"]:
        if package["name"].startswith("jaxrs"):
            name, table = package["name"], package["features"]
            yield from (f"{name} has the feature {feature}" for feature in table)
            yield from (f"{name} has {feature} by default" for feature in table.get("default", []))


def prepare_release(folder: Path) -> None:
    extract(folder)
    # Use today's dependencies, which are compiled already and have the same inner paths.
    shutil.copy(ROOT / "Cargo.lock", folder)
    # With the same version as today's, Cargo would treat the two sets of crates as one.
    manifest = folder / "Cargo.toml"
    version = re.compile(r'^(version = "[^"]*)"', re.MULTILINE)
    manifest.write_text(version.sub(r'\1+release"', manifest.read_text()))


def main() -> None:
    target = Path(metadata(ROOT)["target_directory"])
    scratch = target / "release-api"
    shutil.rmtree(scratch, ignore_errors=True)
    prepare_release(scratch / "source")

    def api_of(workspace: Path, name: str) -> set[str]:
        found = promises(document(workspace, target, scratch / name), target)
        found.update(features(workspace))
        (scratch / f"{name}.txt").write_text("".join(f"{line}\n" for line in sorted(found)))
        return found

    released, today = api_of(scratch / "source", "release"), api_of(ROOT, "today")
    if broken := sorted(released - today):
        lines = "".join(f"  {line}\n" for line in broken)
        sys.exit(
            f"error: the release's API has these, and today's does not:\n{lines}"
            f"help: today's is listed in {scratch / 'today.txt'}"
        )
    print(f"The API keeps all {len(released)} promises of the release, of {len(today)} today.")


if __name__ == "__main__":
    main()
