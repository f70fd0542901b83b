// Calling the service: with the key, and again for as long as that is safe and may help.

import { apiKey, askForKey } from "./access.js";
import { h } from "./dom.js";
import { pause, withQuery } from "./frame.js";
import { warn } from "./notices.js";
import { parseAnswer } from "./remedies.js";

const LONGEST_PAUSE_SECONDS = 3;
const QUIET_SECONDS = 3;
const NO_ANSWER = "The service does not answer. Check that it is running.";
// An upload that is refused so often is left to the user.
const MOST_UPLOADS = 3;

let reading = new AbortController();
let unsaved = 0;

/** Writes go on, wherever the user goes. */
export function abandonReads() {
  reading.abort();
  reading = new AbortController();
}

window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

/** A successful response. An error has the `status` of any other. */
export async function send(method, path, options = {}) {
  const isWrite = method !== "GET" && !options.isRead;
  unsaved += isWrite;
  try {
    return await persist(method, path, options, isWrite ? undefined : reading.signal);
  } finally {
    unsaved -= isWrite;
  }
}

async function persist(method, path, { query, body, accept, isRead, once }, signal) {
  const isRepeatable = method !== "POST" || isRead;
  for (let attempt = 1, hasWarned = false, typedKey; ; attempt++) {
    const key = typedKey || apiKey();
    const request = { method, headers: headersFor(key, accept), body, signal, cache: "no-store" };
    const response = await fetch(withQuery(path, query), request).catch(() => null);
    signal?.throwIfAborted();
    const status = response?.status ?? 0;
    const isBusy = status === 429 || (status === 503 && !once && attempt < MOST_UPLOADS);
    const mayHelp = isBusy || (isRepeatable && [0, 502, 503, 504].includes(status));
    if (hasWarned && !mayHelp) warn();
    if (response?.ok) return response;

    const detail = await detailOf(response);
    const challenge = response?.headers.get("WWW-Authenticate");
    if (challenge?.startsWith("Bearer")) {
      typedKey = await askForKey(challenge, key);
      if (typedKey) continue;
    }
    if (!mayHelp) throw Object.assign(new Error(detail), { status });
    const asked = Number(response?.headers.get("Retry-After"));
    warn(`${detail} This page keeps trying, and loses nothing while it stays open.`);
    hasWarned = true;
    await pause(asked || Math.min(0.25 * attempt, LONGEST_PAUSE_SECONDS), signal);
  }
}

function headersFor(key, accept = "application/json") {
  return { Accept: accept, ...(key && { Authorization: `Bearer ${key}` }) };
}

/** For what can be lost without harm. It is tried once, asks nothing, and gives null on failure. */
export async function quietly(method, path, content) {
  const body = content && JSON.stringify(content);
  const [headers, signal] = [headersFor(apiKey()), AbortSignal.timeout(1000 * QUIET_SECONDS)];
  try {
    const response = await fetch(path, { method, headers, body, signal, keepalive: true });
    return response.status === 200 ? await response.json() : null;
  } catch {
    return null;
  }
}

async function detailOf(response) {
  if (!response) return NO_ANSWER;
  const problem = await response
    .text()
    .then(parseAnswer)
    .catch(() => null);
  return problem?.detail ?? `The service answered ${response.status}. See its log, and try again.`;
}

export async function json(method, path, options) {
  return parseAnswer(await (await send(method, path, options)).text());
}

/** Through a blob, since a plain link cannot carry the key. */
export async function download(path, { name, ...options }) {
  const response = await send("GET", path, { accept: "*/*", ...options });
  const url = URL.createObjectURL(await response.blob());
  h("a", { href: url, download: name ?? nameOf(response) }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function nameOf(response) {
  const header = response.headers.get("Content-Disposition");
  const encoded = /filename\*=UTF-8''([^;\s]+)$/.exec(header);
  if (encoded) return decodeURIComponent(encoded[1]);
  return /filename="?(.*?)"?$/.exec(header)[1].replace(/\\(.)/g, "$1");
}
