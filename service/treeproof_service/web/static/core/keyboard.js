// The keys. Commands run one at a time, and keys that are pressed meanwhile wait their turn.

import { report } from "./notices.js";

// Whoever types ahead of a slow answer has not seen what the keys would act on.
const PATIENCE_MILLISECONDS = 1000;
const MOVES = /^(Arrow|[np]$)/;

const layers = [];
let waiting = [];
let busySince = null;

/**
 * `commandFor(key)` gives a function, or nothing. The last layer that has one gets the key.
 * A layer that is `typing` has a field of its own, and gets only the keys that had to wait.
 */
export function listen(signal, commandFor, { typing = false } = {}) {
  const layer = { commandFor, typing };
  if (signal.aborted) return;
  layers.push(layer);
  signal.addEventListener("abort", () => layers.splice(layers.indexOf(layer), 1));
}

/**
 * For a click: it is passed over while another command runs. So is the second half of a double
 * click, which would act on something that the user has not seen, unless `isRepeatable`.
 */
export function command(work, { isRepeatable = false } = {}) {
  return (event) => busySince === null && (isRepeatable || !(event?.detail > 1)) && perform(work);
}

/** For a change that already shows in its control, and so must not be passed over. */
export function whenFree(work) {
  if (busySince === null) perform(work);
  else setTimeout(() => whenFree(work), 50);
}

async function perform(work) {
  busySince = performance.now();
  document.body.setAttribute("data-busy", "");
  try {
    await work();
    while (waiting.length && !document.querySelector("dialog")) await find(waiting.shift())?.();
  } catch (error) {
    report(error);
  } finally {
    [busySince, waiting] = [null, []];
    document.body.removeAttribute("data-busy");
  }
}

/** After a surprise, such as a refusal, the keys that wait were meant for something else. */
export function dropWaitingKeys() {
  waiting = [];
}

function find(key) {
  for (const { commandFor, typing } of layers.toReversed()) {
    const found = commandFor(typing || key.length > 1 ? key : key.toLowerCase());
    if (found || typing) return found;
  }
}

/** On a keyboard for another script, a letter goes by its place. */
function nameOf({ key, code }) {
  const isForeign = key.length === 1 && key > "\u007f";
  return isForeign && code.startsWith("Key") ? code.slice(3).toLowerCase() : key;
}

document.addEventListener("keydown", (event) => {
  const key = nameOf(event);
  const isForControl =
    event.target.closest?.("input:not([type=checkbox]), textarea, select, dialog") ||
    (["Enter", " "].includes(key) && event.target.closest?.("a, button, summary, input"));
  if (isForControl || event.ctrlKey || event.metaKey || event.altKey) return;
  // A key that is held down moves on, but decides once.
  if (event.repeat && (busySince !== null || !MOVES.test(key))) return;
  if (busySince === null) {
    const found = layers.at(-1)?.typing ? null : find(key);
    if (!found) return;
    perform(found);
  } else if (/^(.|Arrow.*|Enter|Escape|Backspace)$/.test(key)) {
    if (performance.now() - busySince < PATIENCE_MILLISECONDS) waiting.push(key);
  } else return;
  event.preventDefault();
});
