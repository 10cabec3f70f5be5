// Run by ../interop.sh, in a temporary folder that holds the bmstream binary.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { DuckDBInstance } from "@duckdb/node-api";
import polars from "nodejs-polars";

const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();

async function query(sql) {
  return (await duckdb.runAndReadAll(sql)).getRowObjectsJson();
}

function bmstream(...args) {
  execFileSync("./bmstream", args, { stdio: ["ignore", "ignore", "pipe"] });
}

// Polars takes a string for a path only if it ends in .ipc.
function readArrow(path) {
  return polars.readIPC(readFileSync(path));
}

// solve writes a matching to out and returns the report.
function solve(input, out, ...flags) {
  bmstream("run", "--b", "2", "--out", out, "--report", "report.json", ...flags, input);
  return JSON.parse(readFileSync("report.json", "utf8"));
}

async function assertSameRows(left, right) {
  const difference = `((${left}) EXCEPT ALL (${right})) UNION ALL ((${right}) EXCEPT ALL (${left})) LIMIT 3`;
  assert.deepEqual(await query(difference), []);
}

// Each pair comes once. Weights are multiples of 1/8, so sums are exact in any order.
await duckdb.run(`
  CREATE TABLE pairs AS
  SELECT i AS pair, i % 5000 AS a, 5000 + (i // 5000 * 131 + i * 7) % 5000 AS b, (1 + hash(i) % 8000) / 8 AS score
  FROM range(150000) AS t(i)`);

const idTypes = {
  int32: (id) => `${id}::INTEGER`,
  int64: (id) => `${id} * 1000003 - 99999999`,
  // Scattered, with each a still below each b. Arrow output holds only their low bytes.
  "small int64": (id) => `(hash(${id}) % 800)::BIGINT * 10000 + ${id} + ${id} // 5000 * 8000000`,
  uint64: (id) => `${id}::UBIGINT + 9223372036854775000`,
  string: (id) => `'vertex nº ' || ${id}`,
};

for (const [name, id] of Object.entries(idTypes)) {
  const edges = `SELECT ${id("a")} AS src, ${id("b")} AS dst, score AS weight FROM pairs`;
  const input = `${name}.parquet`;
  await duckdb.run(`COPY (${edges}) TO '${input}'`);

  test(`DuckDB and Polars get the reported weight with ${name} ids`, async () => {
    const { weight, matched_edges: rows } = solve(input, "matching.parquet");
    assert.ok(weight > 0);
    assert.equal(solve(input, "matching.arrow").weight, weight);

    assert.deepEqual(
      await query(`SELECT sum(e.weight * m.count) AS weight, count(*)::INTEGER AS rows
                   FROM 'matching.parquet' m JOIN '${input}' e USING (src, dst, weight)`),
      [{ weight, rows }],
    );
    for (const frame of [polars.readParquet("matching.parquet"), readArrow("matching.arrow")]) {
      assert.equal(frame.getColumn("weight").mul(frame.getColumn("count").cast(polars.Float64)).sum(), weight);
      assert.equal(frame.height, rows);
      assert.deepEqual(frame.schema.src, polars.readParquet(input).schema.src);
    }
  });

  // DuckDB needs an extension for Arrow files, so Polars carries them over to it.
  test(`edges with ${name} ids pass through Arrow both ways`, async () => {
    bmstream("convert", input, "ours.arrow");
    const frame = readArrow("ours.arrow");
    frame.writeParquet("theirs.parquet");
    await assertSameRows("FROM 'theirs.parquet'", edges);

    frame.writeIPC("theirs.arrow", { compression: "lz4" });
    bmstream("convert", "theirs.arrow", "ours.parquet");
    await assertSameRows("FROM 'ours.parquet'", edges);
  });
}

test("every codec and version of DuckDB's Parquet is read", async () => {
  const all = "SELECT pair AS src, 'v' || pair AS dst, (score + pair)::DECIMAL(30, 3) AS weight FROM pairs";
  // DuckDB is very slow to write brotli.
  const rows = { uncompressed: 150000, snappy: 20000, gzip: 20000, zstd: 20000, lz4_raw: 20000, brotli: 500 };
  for (const codec in rows) {
    const edges = `${all} WHERE pair < ${rows[codec]}`;
    for (const version of ["v1", "v2"]) {
      await duckdb.run(`COPY (${edges}) TO 'theirs.parquet' (COMPRESSION ${codec}, PARQUET_VERSION ${version})`);
      bmstream("convert", "theirs.parquet", "ours.parquet");
      await assertSameRows("FROM 'ours.parquet'", edges);
    }
  }
});

test("a DuckDB export is matched and joined back", async () => {
  await duckdb.run(`
    CREATE TABLE bids AS
    SELECT pair AS bid, 'r' || a AS reviewer, b AS paper, score, [a, b] AS nested,
           CASE WHEN pair % 3 > 0 THEN pair % 2 = 0 END AS keen,
           CASE WHEN pair % 5 > 0 THEN DATE '2024-01-01' + (pair % 400)::INTEGER END AS due,
           TIMESTAMP '2024-01-01' + to_microseconds(pair * 1001) AS made,
           (score - 500)::DECIMAL(12, 3) AS fee,
           CASE WHEN pair % 7 > 0 THEN 'note ' || pair END AS note
    FROM pairs;
    COPY bids TO 'bids.parquet' (PARQUET_VERSION v2)`);
  const kept = "bid,keen,due,made,fee,note";
  const flags = ["--bipartite", "--src", "reviewer", "--dst", "paper", "--weight", "score", "--keep", kept];
  const { weight } = solve("bids.parquet", "assigned.parquet", ...flags);
  solve("bids.parquet", "assigned.arrow", ...flags);
  readArrow("assigned.arrow").writeParquet("from-arrow.parquet");

  for (const file of ["assigned.parquet", "from-arrow.parquet"]) {
    const chosen = `FROM bids WHERE bid IN (SELECT bid FROM '${file}')`;
    await assertSameRows(`SELECT src, dst, weight, ${kept} FROM '${file}'`, `SELECT reviewer, paper, score, ${kept} ${chosen}`);
    assert.deepEqual(await query(`SELECT sum(score) AS weight ${chosen}`), [{ weight }]);
    for (const side of ["reviewer", "paper"]) {
      assert.deepEqual(await query(`SELECT ${side} ${chosen} GROUP BY ALL HAVING count(*) > 2`), []);
    }
  }
});
