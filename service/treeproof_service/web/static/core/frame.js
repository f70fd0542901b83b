// What surrounds every view, and which view the address names.

import { button, fill, h, s } from "./dom.js";
import { failure, isAbandoned, loading, notices, tell, warn } from "./notices.js";

const MARK = "M7 23v-7a7 7 0 0 1 14 0v6m-4.5-4 4.5 5 4.5-5";

/** `view(route)` gives the page's content. The route's signal aborts when the user moves on. */
export function run(view, { links = [], tools }) {
  const main = h("main");
  const logo = s(
    "svg.logo",
    { viewBox: "0 0 32 32", "aria-hidden": "true" },
    s("rect", { width: 32, height: 32, rx: 7 }),
    s("path", { d: MARK }),
  );
  const nav = links.length > 0 && h("nav", { "aria-label": "Site" }, links);
  const brand = h("a.brand", { href: "#/" }, logo, h("span", "treeproof"));
  document.body.append(h("header.top", brand, nav, h("div.tools", tools)), main, ...notices);

  let current;
  async function show() {
    current?.abort();
    current = new AbortController();
    const { signal } = current;
    const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
    const section = path.startsWith("grammars") ? "#/grammars" : "#/";
    for (const link of links) link.ariaCurrent = link.hash === section ? "true" : null;
    warn();
    tell();
    fill(main, loading());
    try {
      const route = { path: path.split("/"), query: new URLSearchParams(query), signal, show };
      const content = await view(route);
      if (!signal.aborted) fill(main, content);
    } catch (error) {
      if (signal.aborted || isAbandoned(error)) return;
      const back = h("a.button", { href: "#/" }, "Go to the start");
      setTitle("Error");
      fill(main, hiddenTitle("Error"), failure(error, button("Try again", show), back));
    }
  }
  window.addEventListener("hashchange", show);
  show();
}

export function setTitle(title) {
  document.title = `${title} · treeproof`;
}

export function hiddenTitle(title) {
  return h("h1.unseen", title);
}

/** So that a reload returns here. Some browsers refuse it when it is done in quick succession. */
export function noteAddress(address) {
  try {
    history.replaceState(null, "", address);
  } catch {}
}

/** Without the values that are empty. */
export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export function pause(seconds, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => reject(signal.reason);
    signal?.addEventListener("abort", abort);
    setTimeout(() => resolve(signal?.removeEventListener("abort", abort)), 1000 * seconds);
  });
}

/** Ask again and again, less and less often, until `isDone` says so. */
export async function poll(ask, isDone, signal) {
  for (let seconds = 0.15; ; seconds = Math.min(1.15 * seconds, 2)) {
    const answer = await ask();
    if (isDone(answer)) return answer;
    await pause(seconds, signal);
  }
}
