#!/usr/bin/env bash
# Validates the OpenAPI documents of example-directory and reference-app, and has schemathesis check
# example-directory's responses against its document, on loopback. Arguments go to schemathesis.
#
# Needs curl, and: pip install openapi-spec-validator schemathesis
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
programs=$(realpath -m "${CARGO_TARGET_DIR:-target}")/debug
cargo build --quiet -p example-directory -p reference-app --features reference-app/openapi \
    --bin example-directory --example openapi

scratch=$(mktemp -d)
cd "$scratch"
token=check-openapi
DATABASE_URL=sqlite://check.db ADMIN_TOKEN=$token \
    "$programs/example-directory" 127.0.0.1:0 >address 2>log &
server=$!
trap 'kill $server; wait $server; rm -r "$scratch"' EXIT
until [ -s address ]; do
    kill -0 $server || { cat log; exit 1; }
    sleep 0.1
done
base=$(sed 's/.* //' address)

curl --fail --silent --show-error "$base/openapi.json" >example-directory.json
"$programs/examples/openapi" >reference-app.json
openapi-spec-validator example-directory.json reference-app.json

timeout 900 schemathesis --config-file "$root/examples/directory/schemathesis.toml" \
    run "$base/openapi.json" --header "Authorization: Bearer $token" "$@"
