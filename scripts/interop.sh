#!/usr/bin/env bash
# Checks that DuckDB and Polars read what bmstream writes, and the reverse.
# Needs Go, Node.js 20 or later and npm. All it installs goes in a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

go build -o "$work/bmstream" ./cmd/bmstream
cp scripts/interop/* "$work"
cd "$work"

# Polars asks for Node.js 22, so on 20 npm leaves out its optional binary
# unless that is asked for by name.
polars=$(node -p 'require("./package.json").dependencies["nodejs-polars"]')
platform=$(node -p 'process.platform + "-" + process.arch + (process.platform === "linux" ? "-gnu" : "")')
npm install --ignore-scripts --no-audit --no-fund --loglevel=error "nodejs-polars-$platform@$polars"

node --test --test-reporter=spec interop.test.mjs
