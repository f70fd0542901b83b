// The grammars: their versions, and rolling back.

import { api } from "../core/api.js";
import { ask } from "../core/dialogs.js";
import { button, fill, h, table } from "../core/dom.js";
import { setTitle } from "../core/frame.js";
import { command } from "../core/keyboard.js";
import { tell } from "../core/notices.js";
import { date, number } from "../core/wording.js";
import { buildForm } from "./builds.js";

export async function grammarsView({ signal }) {
  setTitle("Grammars");
  const list = h("div.stack");
  const builder = buildForm(refresh, signal);
  async function refresh() {
    const grammars = await Promise.all((await api.grammars()).map(({ name }) => api.grammar(name)));
    const none = h("p.note", "There is no grammar yet. Build the first from a treebank, above.");
    fill(list, grammars.length ? grammars.map((each) => card(each, refresh)) : none);
    builder.update(grammars);
  }
  await refresh();
  const about = "A grammar is what treeproof learns from a treebank. Each build adds a version.";
  return h("div.page", h("div", h("h1", "Grammars"), h("p.note", about)), builder.node, list);
}

function card({ name, versions, profiles, rollback }, refresh) {
  const switching = (work) =>
    command(async () => {
      tell(`Version ${(await work()).version} of ${name} is active.`);
      await refresh();
    });
  const remove = command(async () => {
    const text = h(
      "p",
      "All its versions and profiles will be gone. Its reviews stay, but are no longer rescored.",
    );
    if (!(await ask(`Delete ${name}?`, text, "Delete", { kind: "danger" }))) return;
    await api.removeGrammar(name);
    await refresh();
  });
  const row = ({ version, created, words, active }) => [
    h("code", version),
    date(created),
    number(words),
    active
      ? h("span.badge.low", "Active")
      : button(
          "Activate",
          switching(() => api.activate(name, version)),
          { kind: "inline" },
        ),
  ];
  return h(
    "section.card.grammar",
    h(
      "div.row",
      h("h2", name),
      button(
        "Roll back",
        switching(() => api.rollBack(name)),
        {
          disabled: !rollback,
          title: rollback ? `Go back to ${rollback}` : "No version was active before.",
        },
      ),
      button("Delete", remove, { kind: "quiet", "aria-label": `Delete ${name}` }),
    ),
    table(["Version", "Built", "Words", "State"], versions.map(row)),
    profiles.length > 0 && h("p.note", `Profiles: ${profiles.map((each) => each.name).join(", ")}`),
  );
}
