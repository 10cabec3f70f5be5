#!/bin/sh
# Runs every recipe of docs/recipes.md, with DuckDB from npm as the duckdb command.
set -eu
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

version=$(node -p 'require("./scripts/interop/package.json").dependencies["@duckdb/node-api"]')
npm install --prefix "$work" --ignore-scripts --no-audit --no-fund --loglevel=error "@duckdb/node-api@$version"
cat >"$work/duckdb" <<'END'
#!/usr/bin/env node
// Takes the one form that the recipes use: duckdb DATABASE -c SQL
const [database, , sql] = process.argv.slice(2);
require("@duckdb/node-api").DuckDBInstance.create(database).then(async (instance) => {
  const connection = await instance.connect();
  await connection.run(sql);
  connection.closeSync();
  instance.closeSync();
});
END
chmod +x "$work/duckdb"

PATH=$work:$PATH go test -count=1 -v -run TestRecipes ./cmd/bmstream
