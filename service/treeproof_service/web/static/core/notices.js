// Telling people what has happened, and what to do next.

import { button, fill, h } from "./dom.js";

const SHOWN_SECONDS = 8;
const PATIENCE_MILLISECONDS = 3000;
const NO_WORKER = "The worker is busy with another job, or none runs: treeproof worker starts one.";

const news = h("div.toast", { role: "status" });
const trouble = h("div.banner", { role: "alert" });
let timer;

export const notices = [trouble, news];

/** It goes away by itself. */
export function tell(...content) {
  clearTimeout(timer);
  fill(news, content.length > 0 && h("p", content));
  timer = setTimeout(() => fill(news), 1000 * SHOWN_SECONDS);
}

/** It stays until it is closed, or replaced. With no message, it is taken away. */
export function warn(message) {
  fill(trouble, message && [h("p", message), button("Close", () => warn(), { kind: "quiet" })]);
}

/** For what was given up because the user has moved on. */
export function isAbandoned(error) {
  return error.name === "AbortError";
}

export function report(error) {
  if (!isAbandoned(error)) warn(error.message);
}

/** Fills a view that has nothing else to show. */
export function state(title, text, ...actions) {
  return h("div.state", h("h2", title), h("p", text), h("div.row", actions));
}

export function loading(text = "Loading…") {
  return h("div.state.loading", { role: "status" }, h("span.spinner"), h("p", text));
}

export function failure(error, ...actions) {
  const node = state("That did not work", error.message, ...actions);
  node.setAttribute("role", "alert");
  return node;
}

export function jobProgress(job) {
  const isRunning = job?.state === "running";
  const stage = isRunning ? (job.stage ?? "starting") : "waiting for a worker";
  const bar = h("progress", { value: isRunning && job.progress, "aria-label": "Progress" });
  const share = isRunning && ` · ${Math.round(100 * job.progress)}%`;
  const left =
    job?.seconds_left >= 90 && ` · about ${Math.round(job.seconds_left / 60)} minutes left`;
  return h("div.job", bar, h("small", stage[0].toUpperCase(), stage.slice(1), share, left));
}

/** A job's progress, which `show` updates. It says so if no worker takes the job. */
export function jobWatch(first) {
  const [bar, since] = [h("div", jobProgress(first)), performance.now()];
  function show(job) {
    const isStuck = job?.state === "queued" && performance.now() - since > PATIENCE_MILLISECONDS;
    fill(bar, jobProgress(job), isStuck && h("p.note", NO_WORKER));
  }
  return { bar, show };
}
