// The API key: asking for one when the service does, and keeping it.

import { ask } from "./dialogs.js";
import { field, h } from "./dom.js";
import { remembered } from "./memory.js";

const forThisTab = remembered("key", "", "sessionStorage");
const forGood = remembered("key", "");
let asking = null;

export function apiKey() {
  return forThisTab.get() || forGood.get();
}

/** Resolves to whether there is a new key to try. Calls that are refused together ask once. */
export function askForKey(challenge, refusedKey) {
  if (refusedKey !== apiKey()) return true;
  asking ??= prompt(challenge, refusedKey).finally(() => {
    asking = null;
  });
  return asking;
}

async function prompt(challenge, refusedKey) {
  const scope = /scope="(\w+)"/.exec(challenge)?.[1];
  let why = "This service needs an API key.";
  if (scope) why = `This takes a key with the scope ${scope}, which yours lacks.`;
  else if (refusedKey) why = "That key is unknown or revoked.";
  const key = h("input", {
    type: "password",
    required: true,
    pattern: " *[!-~]+ *",
    autofocus: true,
  });
  const keep = h("input", { type: "checkbox" });
  const content = [
    h(
      "p",
      why,
      " Whoever runs the service makes one with ",
      h("code", "treeproof key create"),
      ".",
    ),
    field("API key", key),
    h("label.check", keep, "Remember it in this browser"),
  ];
  // A decision may be waiting for the key, wherever the user goes.
  if (!(await ask("Enter a key", content, "Continue", { lasting: true }))) return false;
  forThisTab.set(key.value.trim());
  if (keep.checked) forGood.set(key.value.trim());
  else if (!scope) forGood.set("");
  return true;
}
