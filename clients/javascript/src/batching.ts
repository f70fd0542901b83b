/** Sending a parse to a route that takes each sentence by itself, in as many requests as it needs. */

import { type Batch, type Size, split } from "./batches.js";
import { type Source, file, files, form, nameOf, text } from "./bodies.js";
import { type Abortable, type Call, type Connection, TreeproofError } from "./http.js";
import { type Selection, amount, joined, ownText } from "./joining.js";
import type { Route, Schemas } from "./routes.js";

export type WithOpinions = { secondOpinions?: Source[] };
type Options = Abortable & Selection & WithOpinions & { version?: string } & Known;
type Known = Partial<Record<"method" | "encoding" | "profile" | "estimate", string>> & {
  lead?: number;
};
type Part = [answer: Blob, batch?: Batch];

export const REPAIR = "POST /v1/grammars/{name}/repair";
export const ESTIMATE = "POST /v1/grammars/{name}/estimate";
const SIGNATURE = "GET /v1/grammars/{name}/signature";
const [NOT_FOUND, TOO_LARGE] = [404, 413];
// The server reads only the first 30,000 words for an estimate, and these bytes hold them.
const ESTIMATE_BYTES = 8 << 20;
const FEWEST_BYTES_A_WORD = 4;

export class Batching {
  constructor(
    private readonly connection: Connection,
    private readonly bytes: number,
  ) {}

  async json(route: Route, grammar: string, parse: Source | Source[], options: Options) {
    const parts = await this.#send(route, { path: [grammar] }, parse, options);
    const answers = await Promise.all(parts.map(async ([body]) => JSON.parse(await body.text())));
    if (!parts[0][1]) return answers[0];
    return joined(
      parts.map(([, batch], number) => [answers[number], batch!]),
      options,
    );
  }

  async conllu(route: Route, grammar: string, parse: Source, options: Options) {
    const call = { path: [grammar], accept: "text/x-conllu" };
    const own = async ([body, batch]: Part) =>
      batch ? ownText(await text(body), batch) : text(body);
    return (await Promise.all((await this.#send(route, call, parse, options)).map(own))).join("");
  }

  /** Only the start of a large parse is sent. */
  async estimate(
    grammar: string,
    parse: Source,
    options: Abortable & Known & { version?: string },
  ) {
    for (let bytes = ESTIMATE_BYTES; ; bytes /= 2) {
      const [{ body }] = await split(file(parse), { bytes, words: Infinity });
      try {
        const answer = await this.connection.send(ESTIMATE, { path: [grammar], body }, options);
        return (JSON.parse(await answer.text()) as Schemas["Signature"]).estimate;
      } catch (error) {
        if (statusOf(error) !== TOO_LARGE || bytes <= this.bytes) throw error;
      }
    }
  }

  async #send(route: Route, call: Call, parse: Source | Source[], given: Options): Promise<Part[]> {
    const { secondOpinions, ...options } = given;
    const whole = async (body: BodyInit) => [
      [await this.connection.send(route, { ...call, body }, options)] as Part,
    ];
    // Second opinions cannot be split with the parse, and nor can ranks that go into a file.
    if (secondOpinions?.length) return whole(form({ file: parse, second_opinion: secondOpinions }));
    if (call.accept && ("top" in options || "threshold" in options)) return whole(files(parse));
    let size: Size = { bytes: options.suspects_only ? Infinity : this.bytes, words: Infinity };
    for (;;) {
      const batches = await batchesOf(parse, size);
      try {
        return await (batches
          ? this.#each(route, call, parse, batches, options)
          : whole(files(parse)));
      } catch (error) {
        const words = (error as TreeproofError).maxWords ?? size.words;
        if (statusOf(error) !== TOO_LARGE || (size.bytes === this.bytes && words >= size.words)) {
          throw error;
        }
        size = { bytes: this.bytes, words };
      }
    }
  }

  /** All batches go to one version, with one estimate of their parser. */
  async #each(
    route: Route,
    call: Call,
    parse: Source | Source[],
    batches: Batch[],
    given: Options,
  ) {
    const { signal, method, encoding, profile, lead, top } = given;
    const asked = { signal, version: given.version };
    const signed = await this.connection.send(SIGNATURE, { path: call.path }, asked);
    const { version } = (JSON.parse(await signed.text()) as Schemas["Signature"]).grammar;
    const options = { ...given, version, suspects_only: undefined };
    if (route === REPAIR && !(profile || lead || given.estimate)) {
      const common = { signal, version, method, encoding };
      const found = await this.estimate(call.path![0], parse as Source, common).catch((error) => {
        // The first release has no route for estimates.
        if (statusOf(error) !== NOT_FOUND) throw error;
      });
      options.estimate = found?.token;
    }
    if (top !== undefined) {
      // Any batch may hold all of the top words.
      const bytes = batches.reduce((sum, batch) => sum + batch.body.size, 0);
      options.top = `${amount(top, bytes / FEWEST_BYTES_A_WORD)}`;
    }
    const parts: Part[] = [];
    for (const batch of batches) {
      try {
        parts.push([
          await this.connection.send(route, { ...call, body: batch.body }, options),
          batch,
        ]);
      } catch (error) {
        throw placed(error, batch);
      }
    }
    return parts;
  }
}

/** Resolves to nothing if one request can hold it all. */
async function batchesOf(parse: Source | Source[], size: Size): Promise<Batch[] | undefined> {
  const sources = [parse].flat() as Source[];
  const named = sources.map((each, n) => [file(each), nameOf(each, "file", n + 1)] as const);
  const kept = named.filter(([content]) => content.size);
  const splitting = kept.map(([body, name]) =>
    split(body, size, sources.length > 1 ? name : undefined),
  );
  const batches = (await Promise.all(splitting)).flat();
  const bytes = batches.reduce((sum, batch) => sum + batch.body.size, 0);
  return batches.length > 1 && (bytes > size.bytes || size.words < Infinity) ? batches : undefined;
}

function placed(error: unknown, { file, borrowed, linesBefore }: Batch): unknown {
  if (error instanceof TreeproofError && error.line) {
    const line = error.line + linesBefore - borrowed;
    error.message = error.message.replace(`line ${error.line}: `, `line ${line}: `);
    Object.assign(error, { file, line });
  }
  return error;
}

function statusOf(error: unknown): number | undefined {
  return error instanceof TreeproofError ? error.status : undefined;
}
