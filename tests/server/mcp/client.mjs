// Uses every tool through the protocol's own client.
//   node client.mjs REVISION (URL | PATH-OF-TARRY [FLAG...])

import assert from "node:assert/strict";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";

const [revision, target, ...flags] = process.argv.slice(2);
const mode = revision === "2025-11-25" ? "legacy" : "auto";
const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode } });
await client.connect(
  target.startsWith("http:")
    ? new StreamableHTTPClientTransport(new URL(target))
    : new StdioClientTransport({ command: target, args: ["mcp", ...flags] }),
);
assert.equal(client.getNegotiatedProtocolVersion(), revision);
assert.equal(client.getServerVersion().name, "tarry");
assert.match(client.getInstructions(), /evaluate/);

const used = new Set();
async function use(name, args = {}, isError = false) {
  used.add(name);
  const result = await client.callTool({ name, arguments: args });
  assert.equal(result.isError, isError, JSON.stringify(result));
  return { text: result.content[0].text, ...result.structuredContent };
}
const evaluate = async (code, more = {}) => (await use("evaluate", { code, ...more })).text;

const { tools } = await client.listTools();
assert.deepEqual(tools[0].inputSchema.required, ["code"]);

// A session that has not been used is an empty one.
assert.match((await use("describe", { name: "vector-map" })).text, /vector/);
assert.match((await use("describe", { name: "vector-fi" })).text, /not defined.* vector-fill!/);
assert.match((await use("list_files")).text, /no files/);
await use("reset");
assert.match((await use("undo", {}, true)).text, /nothing to undo/);
assert.match((await use("read_file", { path: "a" }, true)).text, /no file a/);
assert.match((await use("fork", { new_session: "blank" })).text, /blank is now a copy/);
assert.match((await use("fork", { new_session: "blank" }, true)).text, /already/);
await use("reset", { session: "blank" });

// What the description of `evaluate` promises.
const [, example, bindings] = tools[0].description.match(/code (.*) with bindings (.*) gives 3/);
assert.equal(await evaluate(example, { bindings: JSON.parse(bindings) }), "3");
for (const [, name] of tools[0].description.matchAll(/`([^`]*)`/g)) {
  if (name === "bindings") continue;
  assert.doesNotMatch((await use("describe", { name })).text, /not defined/);
}
await evaluate(tools[0].description.match(/\(import .*?\)\)/)[0]);

assert.equal(await evaluate('(define n 1) (display "hi") (expt 2 70)'), `hi\n${2n ** 70n}`);
const failure = await use("evaluate", { code: "(set! n 2)\n  (car n)" }, true);
assert.match(failure.text, /:2:3: .*car/);
assert.deepEqual([failure.status, failure.error.line, failure.error.column], ["error", 2, 3]);
await use("fork", { new_session: "copy" });
await use("undo");
assert.deepEqual([await evaluate("n"), await evaluate("n", { session: "copy" })], ["1", "2"]);
assert.match((await use("list_sessions")).text, /^copy: idle$/m);
await use("reset", { session: "copy" });
await use("evaluate", { code: "n", session: "copy" }, true);
await use("reset", { session: "copy" });

const called = await use("call", { procedure: "reverse", arguments: [["é", { a: null }]] });
assert.deepEqual([called.text, called.data], ['[{"a":null},"é"]', [[{ a: null }, "é"]]]);

await use("write_file", { path: "a.csv", content: "name,n\ncafé,2\n" });
await evaluate('(with-output-to-file "b" (lambda () (write-json (read-csv "a.csv"))))');
const written = await use("read_file", { path: "b" });
assert.deepEqual(JSON.parse(written.text), [{ name: "café", n: 2 }]);
await use("delete_file", { path: "b" });
assert.equal((await use("list_files")).text, "a.csv: 15 bytes\n");
await use("read_file", { path: "b" }, true);

const long = await use("evaluate", {
  code: '(display (make-string 99999 #\\é)) (display "end") (iota 99999)',
});
assert.match(long.text, /^é+\n.* \d+ bytes left out .*\né+end\n\(0 1 2 [^]* 99998\)$/);
assert.ok(JSON.stringify(long).length < 70_000);

assert.match((await use("evaluate", { source: "1" }, true)).text, /unknown field "source"/);
await assert.rejects(client.callTool({ name: "nothing" }), { code: -32602 });
const loop = "(let loop () (loop))";
assert.equal((await use("evaluate", { code: loop, timeout: 0.02 }, true)).status, "timeout");

// If cancelling did not interrupt the loop, the next call would wait for it.
const stop = new AbortController();
const complaints = [];
client.onerror = (error) => complaints.push(error.message);
const endless = client.callTool(
  { name: "evaluate", arguments: { code: loop, timeout: "1h", session: "busy" } },
  { signal: stop.signal },
);
while (!/^busy: running$/m.test((await use("list_sessions")).text));
stop.abort();
await assert.rejects(endless);
assert.equal(await evaluate("7", { session: "busy" }), "7");
assert.deepEqual(complaints, []);

assert.deepEqual([...used].sort(), tools.map((tool) => tool.name).sort());
await client.close();
console.log("passed");
