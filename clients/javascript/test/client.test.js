// tests/integrations/test_javascript.py runs this, with a server that has the grammar "example".

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Client, TreeproofError } from "treeproof-client";

const client = new Client();
const read = (name) => readFileSync(`examples/${name}`);
const parse = read("parse.conllu");
const grammar = "example";
const snow = "1\tSnow\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tmelts\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n";

/** A server that gives these statuses in turn, and then none. */
async function answering(context, ...statuses) {
  const seen = [];
  const server = createServer((request, response) => {
    const status = statuses[seen.push({ at: Date.now(), ...request.headers }) - 1];
    if (status) response.writeHead(status, { "Retry-After": status === 429 ? 1 : 0 }).end("{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => (server.closeAllConnections(), server.close()));
  return { seen, url: `http://127.0.0.1:${server.address().port}` };
}

test("text, bytes and blobs are scored alike", async () => {
  for (const given of [parse, parse.toString(), new Blob([parse])]) {
    const [word] = (await client.score(given, { grammar, top: "1" })).suspects;
    assert.deepEqual([word.form, word.line, word.revision.deprel], ["spoon", 19, "obl"]);
  }
});

test("objects and several files are scored", async () => {
  const words = [{ form: "😀", upos: "NOUN", head: 0, deprel: "root" }];
  const scores = await client.score({ sentences: [{ words }] }, { grammar });
  assert.equal(scores.sentences[0].words[0].form, "😀");
  const both = await client.score([new File([snow], "a"), new File([snow], "b")], { grammar });
  assert.deepEqual(
    both.sentences.map((sentence) => sentence.file),
    ["a", "b"],
  );
});

test("no character of a file is changed on its way back", async () => {
  const marked = (bytes, encoding) =>
    client.mark(Buffer.from(snow.replace("Snow", bytes), "latin1"), { grammar, encoding });
  assert.match(await marked("Snow\x92s", "cp1252"), /Snow’s/);
  assert.match(await marked("\xb4\xab", "euc-kr"), /눈/);
  assert.equal(await client.repair(`\ufeff${snow}`, { grammar }), `\ufeff${snow}`);
  const stray = Buffer.concat([Buffer.from(`# ééé\n${snow}# `), Buffer.from([0xe9, 10])]);
  await assert.rejects(client.repair(stray, { grammar }), /Save it as valid UTF-8/);
});

test("a file comes back marked or repaired, whatever its encoding", async () => {
  assert.match(await client.repair(parse, { grammar }), /spoon.*\t3\tobl\t/);
  assert.equal((await client.changes(parse, { grammar })).changes[0].line, 19);
  const latin = Buffer.from(snow.replace("Snow", "Névé"), "latin1");
  assert.match(await client.mark(latin, { grammar, encoding: "latin-1" }), /Névé.*TreeproofScore/);
});

test("grammars are built and managed", async () => {
  const first = await client.importGrammar("js", await client.exportGrammar(grammar));
  const gold = read("treebank.conllu").toString();
  const wrong = gold.replaceAll("\tobl\t", "\tnmod\t");
  assert.ok((await client.calibrate(wrong, gold, { grammar: "js", profile: "p" })).errors > 100);
  await client.deleteProfile("js", "p");
  assert.deepEqual((await client.grammar("js")).profiles, []);
  const states = [];
  const built = await client.build(snow, {
    grammar: "js",
    onProgress: (j) => states.push(j.state),
  });
  assert.deepEqual([built.words, states.at(-1)], [2, "finished"]);
  assert.equal((await client.count("js", { pair: "NOUN VERB" })).count, 1);
  assert.equal((await client.rollback("js")).version, first.version);
  await client.activate("js", built.version);
  assert.equal((await client.signature("js")).grammar.version, built.version);
  await client.deleteGrammar("js");
  assert.ok((await client.grammars()).every(({ name }) => name !== "js"));
});

test("the other routes answer", async () => {
  assert.equal((await client.health()).status, "ok");
  assert.equal((await client.readiness()).status, "ready");
  assert.match((await client.diagram(snow)).diagrams[0].svg, /^<svg/);
  assert.equal((await client.compare(parse, parse)).summary.differing, 0);
  const penn = "(S (NP (NML (NN a) (NN b)) (NN c)))\n(S (NP (NN a) (NN b) (NN c)))\n";
  assert.equal((await client.consistency(penn)).kind, "penn");
  const audited = await client.audit([read("treebank.conllu"), parse], { top: 3 });
  assert.equal(audited.findings.length, 3);
  const names = ["en.conllu", "pl.conllu", "forward.align", "reverse.align"];
  const [source, target, forward, reverse] = names.map((name) => read(`parallel/${name}`));
  assert.match(await client.project({ source, target, forward, reverse }), /\t0\troot\t/);
});

test("errors carry the server's message", async () => {
  const absent = { status: 404, message: /no grammar "absent"/ };
  await assert.rejects(client.score(parse, { grammar: "absent" }), absent);
  await assert.rejects(client.build("Text.\n", { grammar: "js" }), /not a dependency parse/);
  await assert.rejects(client.score(parse, {}), /grammar is missing/);
});

test("it sends the key, and waits as long as it is asked to", async (context) => {
  const { seen, url } = await answering(context, 429, 503, 200);
  await new Client(url, { apiKey: "secret" }).health();
  assert.deepEqual(
    seen.map((each) => each.authorization),
    Array(3).fill("Bearer secret"),
  );
  assert.ok(seen[1].at - seen[0].at >= 990);
});

test("it repeats neither a rollback nor a request that timed out", async (context) => {
  const { seen, url } = await answering(context, 503);
  await assert.rejects(new Client(url).rollback("en"), TreeproofError);
  await assert.rejects(new Client(url, { timeout: 500 }).health(), /in time/);
  assert.ok(seen.length <= 2);
});

test("a signal ends the waiting", async (context) => {
  const { url } = await answering(context, 429);
  const signal = AbortSignal.timeout(100);
  await assert.rejects(new Client(url).health({ signal }), { name: "TimeoutError" });
});

test("batches give the answer of one request", async () => {
  const broken = "1\tOh\t_\tINTJ\t_\t_\t7\troot\t_\t_\n\n";
  const gold = read("treebank.conllu").toString();
  const poor = gold.replaceAll("\tnsubj\t", "\tobj\t");
  const columns = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n";
  const text = columns + [poor, broken, gold, parse].join("").replaceAll("The\t", "Thé\t");
  const batching = new Client(undefined, { batchBytes: 20_000 });
  const options = { grammar, top: "2%", groups: false };
  const scores = await client.score(text, options);
  assert.equal(scores.problems.length, 1);
  assert.deepEqual(await batching.score(text, options), scores);
  assert.deepEqual(await batching.score(gzipSync(text), options), scores);
  const two = [new File([text], "a"), text];
  assert.deepEqual(await batching.score(two, options), await client.score(two, options));

  const changes = await client.changes(text, { grammar });
  assert.deepEqual(changes.estimate, await batching.estimate(text, { grammar }));
  assert.ok(changes.changes.length > 100);
  assert.deepEqual(await batching.changes(text, { grammar }), changes);
  assert.equal(await batching.repair(text, { grammar }), await client.repair(text, { grammar }));
});

test("a second opinion is named in the reason", async () => {
  const secondOpinions = [new File([read("gold.conllu")], "careful.conllu")];
  const options = { grammar, secondOpinions, reasons: true, top: "1", suspects_only: true };
  const { suspects, sentences } = await client.score(parse, options);
  assert.match(suspects[0].reason, /^The parse in "careful.conllu" has obl/);
  assert.deepEqual(sentences, []);
});
