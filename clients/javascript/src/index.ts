/** A client for the treeproof service. Options and results are those of its HTTP API. */

import { Batching, ESTIMATE, REPAIR, type WithOpinions } from "./batching.js";
import { type Source, file, files, form } from "./bodies.js";
import { type Abortable, type Call, type Settings } from "./http.js";
import { Connection, TreeproofError, pause } from "./http.js";
import type { Answer, Query, Route, Schemas } from "./routes.js";

export { type Schemas, type Settings, type Source, TreeproofError };

type Job = Schemas["Job"];
type Options<R extends Route> = Omit<Query<R>, "format"> & Abortable;
type OnGrammar<R extends Route> = Options<R> & { grammar: string };
type Waiting = Abortable & { onProgress?: (job: Job) => void };
type Scoring<R extends Route> = OnGrammar<R> & WithOpinions;
type ProjectionFiles = Record<"source" | "target", Source> &
  Partial<Record<"forward" | "reverse" | "rules" | "valency" | "gold", Source>>;

const BATCH_BYTES = 1 << 20;
const SCORE = "POST /v1/grammars/{name}/score";
const BUILD = "POST /v1/grammars/{name}/builds";
const PARSE = "POST /v1/grammars/{name}/parse";
const SCORING = "POST /v1/grammars/{name}/scorings";
const CALIBRATE = "PUT /v1/grammars/{name}/profiles/{profile}";
const RESULT = "GET /v1/jobs/{id}/result";

export class Client {
  readonly #connection: Connection;
  readonly #batching: Batching;

  /** Under Node, `url` is by default TREEPROOF_URL. Otherwise it is the local server. */
  constructor(url?: string, settings: Settings = {}) {
    this.#connection = new Connection(url, settings);
    this.#batching = new Batching(this.#connection, settings.batchBytes ?? BATCH_BYTES);
  }

  /** Score every attachment, and suggest revisions. */
  async score(parse: Source | Source[], { grammar, ...options }: Scoring<typeof SCORE>) {
    return (await this.#batching.json(SCORE, grammar, parse, options)) as Answer<typeof SCORE>;
  }

  /** The input with its scores and revisions in MISC. */
  async mark(parse: Source, { grammar, ...options }: Scoring<typeof SCORE>) {
    return this.#batching.conllu(SCORE, grammar, parse, options);
  }

  /** The input with the sure revisions applied. */
  async repair(parse: Source, { grammar, ...options }: Scoring<typeof REPAIR>) {
    return this.#batching.conllu(REPAIR, grammar, parse, options);
  }

  /** What `repair` would change, with the problems and warnings. */
  async changes(parse: Source, { grammar, ...options }: Scoring<typeof REPAIR>) {
    return (await this.#batching.json(REPAIR, grammar, parse, options)) as Answer<typeof REPAIR>;
  }

  /** The input as CoNLL-U, with its empty cells filled. A large input goes to a job. */
  async parse(text: Source | Source[], given: OnGrammar<typeof PARSE> & Waiting) {
    const { grammar, onProgress, ...options } = given;
    const call = { path: [grammar], body: files(text) };
    try {
      return await (
        await this.#connection.send(PARSE, { ...call, accept: "text/x-conllu" }, options)
      ).text();
    } catch (error) {
      if (!(error instanceof TreeproofError && error.status === 413)) throw error;
    }
    const job = await this.#run("POST /v1/grammars/{name}/parsings", call, {
      ...options,
      onProgress,
    });
    return (await this.result(job.id, { signal: options.signal })).text();
  }

  /** How good the parser is. There is no estimate of under 2,000 words, or by an old grammar. */
  async estimate(parse: Source, { grammar, ...options }: OnGrammar<typeof ESTIMATE>) {
    return this.#batching.estimate(grammar, parse, options);
  }

  /** Where Penn or dependency trees contradict each other. */
  async consistency(
    trees: Source | Source[],
    { tables, ...options }: Options<"POST /v1/consistency"> & { tables?: Source } = {},
  ) {
    return this.#json("POST /v1/consistency", { body: form({ file: trees, tables }) }, options);
  }

  /** The findings, most suspect first. */
  async audit(treebank: Source | Source[], options: Options<"POST /v1/audits"> & Waiting = {}) {
    const job = await this.#run("POST /v1/audits", { body: files(treebank) }, options);
    return this.#json(RESULT, { path: [job.id] }, { signal: options.signal });
  }

  async diagram(parse: Source | Source[], options?: Options<"POST /v1/diagrams">) {
    return this.#json("POST /v1/diagrams", { body: files(parse) }, options);
  }

  async compare(first: Source, second: Source, options?: Options<"POST /v1/comparisons">) {
    return this.#json("POST /v1/comparisons", { body: form({ first, second }) }, options);
  }

  /** The new treebank, as CoNLL-U. */
  async project(given: ProjectionFiles, options: Options<"POST /v1/projections"> & Waiting = {}) {
    const job = await this.#run("POST /v1/projections", { body: form(given) }, options);
    return (await this.result(job.id, { signal: options.signal })).text();
  }

  /** Resolves once the new version is the active one. */
  async build(treebank: Source | Source[], options: OnGrammar<typeof BUILD> & Waiting) {
    const { grammar, ...rest } = options;
    return (await this.#run(BUILD, { path: [grammar], body: files(treebank) }, rest)).result!;
  }

  /** Resolves with the finished job, whose `result` has the scores. */
  async scoreCorpus(
    corpus: Source | Source[],
    options: Query<typeof SCORING> & Waiting & WithOpinions & { grammar: string },
  ) {
    const { grammar, secondOpinions: second_opinion, ...query } = options;
    const body = second_opinion ? form({ file: corpus, second_opinion }) : files(corpus);
    return this.#run(SCORING, { path: [grammar], body }, query);
  }

  async grammars(options?: Abortable) {
    return (await this.#json("GET /v1/grammars", {}, options)).grammars;
  }

  async grammar(name: string, options?: Options<"GET /v1/grammars/{name}">) {
    return this.#json("GET /v1/grammars/{name}", { path: [name] }, options);
  }

  async activate(name: string, version: string, options?: Abortable) {
    const body = JSON.stringify({ version });
    return this.#json("PUT /v1/grammars/{name}/active", { path: [name], body }, options);
  }

  async rollback(name: string, options?: Abortable) {
    const call = { path: [name], repeatable: false };
    return this.#json("POST /v1/grammars/{name}/rollback", call, options);
  }

  async collect(name: string, options?: Options<"POST /v1/grammars/{name}/collect">) {
    return this.#json("POST /v1/grammars/{name}/collect", { path: [name] }, options);
  }

  async deleteGrammar(name: string, options?: Options<"DELETE /v1/grammars/{name}">) {
    const call = { path: [name], repeatable: false };
    await this.#connection.send("DELETE /v1/grammars/{name}", call, options);
  }

  async exportGrammar(name: string, options?: Options<"GET /v1/grammars/{name}/export">) {
    const call = { path: [name], accept: "*/*" };
    return this.#connection.send("GET /v1/grammars/{name}/export", call, options);
  }

  async importGrammar(name: string, exported: Blob | BufferSource, options?: Abortable) {
    const call = { path: [name], body: file(exported) };
    return this.#json("POST /v1/grammars/{name}/import", call, options);
  }

  async count(name: string, options: Options<"GET /v1/grammars/{name}/counts">) {
    return this.#json("GET /v1/grammars/{name}/counts", { path: [name] }, options);
  }

  async signature(name: string, options?: Options<"GET /v1/grammars/{name}/signature">) {
    return this.#json("GET /v1/grammars/{name}/signature", { path: [name] }, options);
  }

  /** With `undefined` in place of the corrected copy, the parser is estimated. */
  async calibrate(
    parse: Source,
    gold: Source | undefined,
    {
      grammar,
      profile,
      secondOpinions,
      ...options
    }: Scoring<typeof CALIBRATE> & { profile: string },
  ) {
    return this.#json(
      CALIBRATE,
      { path: [grammar, profile], body: form({ parse, gold, second_opinion: secondOpinions }) },
      options,
    );
  }

  async deleteProfile(
    name: string,
    profile: string,
    options?: Options<"DELETE /v1/grammars/{name}">,
  ) {
    const call = { path: [name, profile], repeatable: false };
    await this.#connection.send("DELETE /v1/grammars/{name}/profiles/{profile}", call, options);
  }

  /** The name and the scope of the API key in use. */
  async key(options?: Abortable) {
    return this.#json("GET /v1/key", {}, options);
  }

  /** Resolves with the review once it is ready. */
  async startReview(
    trees: Source | Source[],
    given: Options<"POST /v1/reviews"> &
      Waiting &
      WithOpinions & { treebank?: Source | Source[] } = {},
  ) {
    const { treebank, secondOpinions, onProgress, ...options } = given;
    const call = {
      body: form({ file: trees, treebank, second_opinion: secondOpinions }),
      repeatable: false,
    };
    const { id, job } = await this.#json("POST /v1/reviews", call, options);
    if (job) await this.wait(job.id, { signal: options.signal, onProgress });
    return this.review(id, { signal: options.signal });
  }

  async reviews(options?: Abortable) {
    return (await this.#json("GET /v1/reviews", {}, options)).reviews;
  }

  async review(id: string, options?: Abortable) {
    return this.#json("GET /v1/reviews/{id}", { path: [id] }, options);
  }

  async renameReview(id: string, title: string, options?: Abortable) {
    const call = { path: [id], body: JSON.stringify({ title }) };
    return this.#json("PUT /v1/reviews/{id}/title", call, options);
  }

  async deleteReview(id: string, options?: Abortable) {
    const call = { path: [id], repeatable: false };
    await this.#connection.send("DELETE /v1/reviews/{id}", call, options);
  }

  async reviewItems(id: string, options?: Options<"GET /v1/reviews/{id}/items">) {
    return this.#json("GET /v1/reviews/{id}/items", { path: [id] }, options);
  }

  async reviewSentence(id: string, sentence: number, options?: Abortable) {
    return this.#json(
      "GET /v1/reviews/{id}/sentences/{sentence}",
      { path: [id, `${sentence}`] },
      options,
    );
  }

  async reviewGroups(id: string, options?: Options<"GET /v1/reviews/{id}/groups">) {
    return this.#json("GET /v1/reviews/{id}/groups", { path: [id] }, options);
  }

  async reviewGroup(
    id: string,
    group: string,
    options?: Options<"GET /v1/reviews/{id}/groups/{group}">,
  ) {
    return this.#json("GET /v1/reviews/{id}/groups/{group}", { path: [id, group] }, options);
  }

  async previewVariant(
    id: string,
    group: string,
    options: Options<"GET /v1/reviews/{id}/groups/{group}/preview">,
  ) {
    return this.#json(
      "GET /v1/reviews/{id}/groups/{group}/preview",
      { path: [id, group] },
      options,
    );
  }

  async reviewProblems(id: string, options?: Options<"GET /v1/reviews/{id}/problems">) {
    return this.#json("GET /v1/reviews/{id}/problems", { path: [id] }, options);
  }

  /** Save an action. The outcome's `id` undoes it. */
  async decide(id: string, action: Schemas["Action"], options?: Abortable) {
    const name = crypto.getRandomValues(new Uint32Array(3)).join("-");
    const call = { path: [id, name], body: JSON.stringify(action) };
    return this.#json("PUT /v1/reviews/{id}/actions/{action}", call, options);
  }

  async undo(id: string, action: string, options?: Abortable) {
    return this.#json("DELETE /v1/reviews/{id}/actions/{action}", { path: [id, action] }, options);
  }

  /** Say which sentence or group the holder works on, and learn where the others are. */
  async claim(id: string, holder: string, place: Schemas["NewClaim"], options?: Abortable) {
    const call = { path: [id, holder], body: JSON.stringify(place) };
    return this.#json("PUT /v1/reviews/{id}/claims/{holder}", call, options);
  }

  async releaseClaim(id: string, holder: string, options?: Abortable) {
    const call = { path: [id, holder] };
    await this.#connection.send("DELETE /v1/reviews/{id}/claims/{holder}", call, options);
  }

  /** Resolves with the new version, which is not active, once the rest is ranked again. */
  async learnFromReview(
    id: string,
    given: Waiting & Abortable & { treebank?: Source | Source[] } = {},
  ) {
    const { treebank, ...options } = given;
    const call = { path: [id], body: treebank === undefined ? undefined : files(treebank) };
    return (await this.#run("POST /v1/reviews/{id}/rounds", call, options)).result!;
  }

  async reviewRounds(id: string, options?: Abortable) {
    return this.#json("GET /v1/reviews/{id}/rounds", { path: [id] }, options);
  }

  /** Every decision and verdict, also those that were replaced. */
  async reviewHistory(id: string, options?: Abortable) {
    return this.#json("GET /v1/reviews/{id}/history", { path: [id] }, options);
  }

  /** The corrected file, or a zip archive of several. */
  async exportReview(id: string, options?: Options<"GET /v1/reviews/{id}/export">) {
    const call = { path: [id], accept: "*/*" };
    return this.#connection.send("GET /v1/reviews/{id}/export", call, options);
  }

  async reviewLog(id: string, options?: Abortable) {
    return this.#json("GET /v1/reviews/{id}/log", { path: [id] }, options);
  }

  async calibrateOnReview(id: string, profile: string, options?: Abortable) {
    return this.#json("PUT /v1/reviews/{id}/profiles/{profile}", { path: [id, profile] }, options);
  }

  async job(id: string, options?: Abortable) {
    return this.#json("GET /v1/jobs/{id}", { path: [id] }, options);
  }

  async jobs(options?: Options<"GET /v1/jobs">) {
    return (await this.#json("GET /v1/jobs", {}, options)).jobs;
  }

  /** Stop a job, or delete the result of one that has finished. */
  async cancel(id: string, options?: Abortable) {
    return this.#json("DELETE /v1/jobs/{id}", { path: [id] }, options);
  }

  /** Resolves once the job has finished. Any other end rejects. */
  async wait(id: string, { signal, onProgress }: Waiting = {}) {
    for (let seconds = 0.05; ; seconds = Math.min(1.3 * seconds, 2)) {
      const job = await this.job(id, { signal });
      onProgress?.(job);
      if (job.state === "finished") return job;
      if (job.state !== "queued" && job.state !== "running") {
        throw Object.assign(new TreeproofError(job.error ?? "The job was cancelled."), { job });
      }
      await pause(seconds, signal);
    }
  }

  /** The whole result of a finished job. */
  async result(id: string, options?: Abortable) {
    return this.#connection.send(RESULT, { path: [id], accept: "*/*" }, options);
  }

  async health(options?: Abortable) {
    return this.#json("GET /healthz", {}, options);
  }

  async readiness(options?: Abortable) {
    return this.#json("GET /readyz", {}, options);
  }

  async #json<R extends Route>(route: R, call: Call, options?: Abortable): Promise<Answer<R>> {
    return JSON.parse(await (await this.#connection.send(route, call, options)).text());
  }

  async #run(route: Route, call: Call, { onProgress, ...options }: Waiting): Promise<Job> {
    const job = (await this.#json(route, { ...call, repeatable: false }, options)) as Job;
    return this.wait(job.id, { signal: options.signal, onProgress });
  }
}
