// Questions that must be answered before anything else.

import { button, fill, form, h } from "./dom.js";

/**
 * Resolves to whether it was confirmed. With no `confirm`, it can only be closed.
 * Going to another view cancels it, unless it is `lasting`.
 * It stays open for as long as `check` resolves to a fault, which it shows.
 */
export function ask(title, content, confirm, { kind = "primary", wide, lasting, check } = {}) {
  const hasField = [content].flat().some((node) => node?.querySelector?.("input"));
  const isSafe = kind === "primary";
  const cancel = () => dialog.close();
  const buttons = [
    button(confirm ? "Cancel" : "Close", cancel, { autofocus: !confirm || !isSafe }),
    confirm && h("button", { class: kind, autofocus: isSafe && !hasField }, confirm),
  ];
  const fault = h("p.error", { role: "alert" });
  const body = h("div.body", { tabindex: wide && 0 }, content, check && fault);
  async function submit() {
    const found = check && (await check());
    if (found) fill(fault, found);
    else dialog.close("yes");
  }
  const dialog = h(
    "dialog",
    { "aria-label": title, class: wide && "wide" },
    form("form", submit, h("h2", title), body, h("div.row.end", buttons)),
  );
  document.body.append(dialog);
  dialog.showModal();
  if (!lasting) window.addEventListener("hashchange", cancel);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      window.removeEventListener("hashchange", cancel);
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
