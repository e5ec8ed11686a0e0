#!/usr/bin/env bash
# Checks the dependencies' licences, sources and duplicate versions against deny.toml. It does not
# check security advisories, because their database is not in a package registry.
#
# Uses the cargo-deny on PATH. If there is none, installs it under target/, from conda-forge if
# micromamba is present, and otherwise from source, which takes several minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

version=0.19
tools=${CARGO_TARGET_DIR:-$PWD/target}/cargo-deny-$version
PATH=$PATH:$tools/bin
if ! command -v cargo-deny >/dev/null; then
    if command -v micromamba >/dev/null; then
        micromamba create --yes --quiet --prefix "$tools" --channel conda-forge "cargo-deny=$version"
    else
        cargo install --locked --root "$tools" --version "^$version" cargo-deny
    fi
fi

status=0
cargo-deny --locked --workspace check licenses sources || status=1
# Without --workspace, the graph has only the jaxrs crate and its dependencies, so a duplicate that
# an example or a test brings in does not count. A skip that is no longer needed is an error.
cargo-deny --locked --exclude-dev check --deny unmatched-skip --deny unnecessary-skip bans || status=1
exit $status
