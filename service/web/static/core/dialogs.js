// Questions that must be answered before anything else.

import { button, form, h } from "./dom.js";

/** Resolves to whether it was confirmed. With no `confirm`, it can only be closed. */
export function ask(title, content, confirm, { kind = "primary", wide = false } = {}) {
  const hasField = [content].flat().some((node) => node?.querySelector?.("input"));
  const isSafe = kind === "primary";
  const buttons = [
    button(confirm ? "Cancel" : "Close", () => dialog.close(), { autofocus: !confirm || !isSafe }),
    confirm && h("button", { class: kind, autofocus: isSafe && !hasField }, confirm),
  ];
  const body = h("div.body", { tabindex: wide && 0 }, content);
  const dialog = h(
    "dialog",
    { "aria-label": title, class: wide && "wide" },
    form("form", () => dialog.close("yes"), h("h2", title), body, h("div.row.end", buttons)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
