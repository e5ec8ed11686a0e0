#!/usr/bin/env bash
# Serves tests/generated-clients/shop.rs on loopback, makes a Python and a TypeScript client from its
# document as it is served, and has them parse its successes and errors. Then schemathesis looks for
# a reply that the document does not allow. An optional argument is the path of a built `shop`.
#
# Needs curl, npm, and: pip install openapi-python-client openapi-spec-validator schemathesis
set -euo pipefail
shop=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
sources=$PWD/tests/generated-clients
if [ -z "$shop" ]; then
    cargo build --quiet -p generated-clients
    shop=$(realpath "${CARGO_TARGET_DIR:-target}")/debug/shop
fi

scratch=$(mktemp -d)
cd "$scratch"
"$shop" >address 2>log &
server=$!
trap 'kill $server; wait $server || true; rm -r "$scratch"' EXIT
until [ -s address ]; do
    kill -0 $server || { cat log; exit 1; }
    sleep 0.1
done
base=$(sed 's/.* //' address)
curl --fail --silent --show-error "$base/openapi.json" >shop.json
openapi-spec-validator shop.json
cp "$sources"/check.* .

openapi-python-client generate --path shop.json --meta none --output-path shop_client --fail-on-warning
python3 check.py "$base"

npm install --prefix . --silent --no-audit --no-fund \
    openapi-typescript@7 openapi-fetch@0 typescript@5 @types/node@20
node_modules/.bin/openapi-typescript shop.json --output shop.d.ts
node_modules/.bin/tsc --strict --skipLibCheck --module nodenext --target es2022 check.mts
node check.mjs "$base"

# The shop fails on request, so only the checks of a reply against the document apply.
checks=status_code_conformance,content_type_conformance,response_headers_conformance,response_schema_conformance
for token in clerk nobody; do
    timeout 300 schemathesis run "$base/openapi.json" --checks $checks --max-examples 50 \
        --header "Authorization: Token $token"
done
