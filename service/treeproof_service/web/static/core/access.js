// The API key: asking for one when the service does, showing whose it is, and signing out.

import { ask } from "./dialogs.js";
import { button, field, fill, h, said } from "./dom.js";
import { remembered } from "./memory.js";

const SCOPES = ["score", "review", "admin"];

const forThisTab = remembered("key", "", "sessionStorage");
const forGood = remembered("key", "");
let asking = null;

export const keyInUse = h("span.key");

export function apiKey() {
  return forThisTab.get() || forGood.get();
}

export async function showKey() {
  const key = apiKey();
  const owner = key && (await identify(key).catch(() => null));
  if (key !== apiKey()) return;
  fill(
    keyInUse,
    key && [
      owner?.name ? ["Key ", h("b", said(owner.name)), ` (${owner.scope})`] : "Key not in use",
      button("Sign out", signOut, { kind: "quiet" }),
    ],
  );
}

function signOut() {
  forThisTab.set("");
  forGood.set("");
  location.reload();
}

/** Resolves to the key's name and scope, or to null if the service does not know it. */
async function identify(key) {
  const headers = { Authorization: `Bearer ${key}` };
  const response = await fetch("v1/key", { headers, cache: "no-store" });
  if (response.status === 401) return null;
  if (!response.ok) throw new Error(`The service answered ${response.status}.`);
  return response.json();
}

/** Resolves to another key to try, or to nothing. Calls that are refused together ask once. */
export function askForKey(challenge, refusedKey) {
  if (refusedKey !== apiKey() && apiKey()) return apiKey();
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
  // Or later decisions would be logged under the admin's name.
  const isForOneAction = scope === "admin";
  const key = h("input", {
    type: "password",
    required: true,
    pattern: " *[!-~]+ *",
    autofocus: true,
  });
  const keep = h("input", { type: "checkbox" });
  const content = [
    h("p", why, " Ask whoever runs the service for one."),
    field("API key", key, isForOneAction && "It is used for this one action, and then forgotten."),
    !isForOneAction && h("label.check", keep, "Remember it in this browser"),
  ];
  const check = () => faultOf(key.value.trim(), scope);
  // A decision may be waiting for the key, wherever the user goes.
  if (!(await ask("Enter a key", content, "Continue", { lasting: true, check }))) return null;
  const typed = key.value.trim();
  if (!isForOneAction) {
    forThisTab.set(typed);
    if (keep.checked) forGood.set(typed);
    else if (!scope) forGood.set("");
    showKey();
  }
  return typed;
}

async function faultOf(key, scope) {
  try {
    const owner = await identify(key);
    if (!owner) return "That key is unknown or revoked. Copy it again.";
    const isTooWeak = owner.scope && SCOPES.indexOf(owner.scope) < SCOPES.indexOf(scope);
    return isTooWeak ? `That key has the scope ${owner.scope}, and this takes ${scope}.` : null;
  } catch {
    return "The key could not be checked, because the service does not answer. Try again.";
  }
}
