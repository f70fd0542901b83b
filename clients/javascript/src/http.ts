/** Sending one request: its key, its timeout, its retries and its error. */

import type { Route, Schemas } from "./routes.js";

export interface Settings {
  /** Under Node, by default TREEPROOF_API_KEY. */
  apiKey?: string;
  /** For each request, in milliseconds. */
  timeout?: number;
  retries?: number;
  /** A larger parse is sent in batches of about this size. */
  batchBytes?: number;
}

export interface Abortable {
  signal?: AbortSignal;
}

/** The values of the braces in the route, in order, and what is sent. */
export interface Call {
  path?: string[];
  body?: BodyInit;
  accept?: string;
  /** Whether doing it twice is the same as doing it once. */
  repeatable?: boolean;
}

/** A refusal with the server's message, a failed job, or no answer, which has no `status`. */
export class TreeproofError extends Error {
  override name = "TreeproofError";
  status?: number;
  file?: string;
  line?: number;
  /** In seconds. */
  retryAfter?: number;
  /** How many words a request may have, if it was refused by the encoder's own limit. */
  maxWords?: number;
  job?: Schemas["Job"];
}

const FIRST_PAUSE = 0.25;
const LONGEST_PAUSE = 120;
const environment: Record<string, string | undefined> =
  (globalThis as { process?: { env?: Record<string, string> } }).process?.env ?? {};

export class Connection {
  readonly #url: string;
  readonly #key: string;
  readonly #timeout: number;
  readonly #retries: number;

  constructor(url: string | undefined, { apiKey, timeout = 120_000, retries = 4 }: Settings) {
    const given = url ?? (environment.TREEPROOF_URL || "127.0.0.1:8000");
    // On a page, a path alone means the page's own server.
    this.#url = (/^\/|:\/\//.test(given) ? given : `http://${given}`).replace(/\/+$/, "");
    this.#key = (apiKey ?? environment.TREEPROOF_API_KEY ?? "").trim();
    if (!/^[!-~]*$/.test(this.#key)) {
      throw new TypeError("The API key holds a character that no key has. Copy it again.");
    }
    this.#timeout = timeout;
    this.#retries = retries;
  }

  /** The content of a successful answer, after as many retries as are safe and allowed. */
  async send(route: Route, call: Call, { signal, ...query }: Abortable = {}): Promise<Blob> {
    const [method, path] = route.split(" ");
    const { body, accept = "application/json", repeatable = true } = call;
    const url = this.#url + filled(path, call.path ?? []) + queryString(query);
    const headers = { Accept: accept, ...(this.#key && { Authorization: `Bearer ${this.#key}` }) };
    for (let attempt = 0; ; attempt++) {
      const timeout = AbortSignal.timeout(this.#timeout);
      const either = signal ? AbortSignal.any([signal, timeout]) : timeout;
      let error: TreeproofError;
      try {
        const response = await fetch(url, { method, headers, body, signal: either });
        const type = response.headers.get("Content-Type") ?? "";
        if (response.ok) return new Blob([await response.arrayBuffer()], { type });
        error = await this.#refusal(response);
      } catch (cause) {
        signal?.throwIfAborted();
        const remedy = timeout.aborted
          ? " in time. Give the client a longer timeout."
          : ". Check the URL and, for a web page, the server's TREEPROOF_CORS_ORIGINS.";
        error = new TreeproofError(`No answer from ${this.#url}${remedy}`, { cause });
      }
      const mayPass = !timeout.aborted && [undefined, 502, 503, 504].includes(error.status);
      const isSafe = error.status === 429 || (repeatable && mayPass);
      const backoff = Math.min(FIRST_PAUSE * 2 ** attempt, LONGEST_PAUSE);
      const seconds = error.retryAfter ?? backoff * (0.5 + Math.random() / 2);
      if (!isSafe || attempt >= this.#retries || seconds > LONGEST_PAUSE) throw error;
      await pause(seconds, signal);
    }
  }

  async #refusal(response: Response): Promise<TreeproofError> {
    const { status, headers } = response;
    const problem: Partial<Schemas["Problem"]> = (await response.json().catch(() => null)) ?? {};
    const error = new TreeproofError(problem.detail ?? `${this.#url} answered ${status}.`);
    const retryAfter = seconds(headers.get("Retry-After") ?? "");
    const { file, line, max_words: maxWords } = problem;
    return Object.assign(error, { status, file, line, retryAfter, maxWords });
  }
}

export function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => (clearTimeout(timer), reject(signal?.reason));
    const end = () => (signal?.removeEventListener("abort", abort), resolve());
    const timer = setTimeout(end, 1000 * seconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

function filled(path: string, values: string[]): string {
  const rest = [...values];
  return path.replace(/{(\w+)}/g, (_, name) => {
    const value = rest.shift();
    if (typeof value !== "string" || /^\.*$/.test(value)) {
      throw new TypeError(`The ${name === "name" ? "grammar" : name} is missing.`);
    }
    return encodeURIComponent(value);
  });
}

function queryString(query: object): string {
  const pairs = Object.entries(query).flatMap(([name, given]) =>
    [given ?? []].flat().map((value) => [name, String(value)]),
  );
  return pairs.length ? `?${new URLSearchParams(pairs)}` : "";
}

function seconds(retryAfter: string): number | undefined {
  if (/^\d+$/.test(retryAfter)) return Number(retryAfter);
  const date = Date.parse(retryAfter);
  return Number.isNaN(date) ? undefined : Math.max(0, (date - Date.now()) / 1000);
}
