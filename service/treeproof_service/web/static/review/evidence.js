// What speaks against the word under the cursor, and what else it could be.

import { button, h, said } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import {
  attachmentIn,
  CELLS,
  date,
  direction,
  featuresIn,
  percent,
  withCellChanges,
} from "../core/wording.js";
import { buttonOf } from "./controls.js";
import { isCleared } from "./doubts.js";

const DONE = { accept: "Accepted", change: "Changed", keep: "Kept", skip: "Skipped" };

export function evidence({ sentence, draft, cursor, doubt, session, home }, commands) {
  const { words } = draft;
  const word = words[cursor - 1];
  const probability = doubt?.probability ?? word.error_probability;
  const decision = sentence.decisions.find((each) => each.word === cursor);
  const isDoubted = doubt && !isCleared(sentence, doubt);
  const { head, deprel } = doubt?.suggestion ?? {};
  const keepsArc = doubt?.columns?.length > 0 && head === word.head && deprel === word.deprel;
  const isArcDoubted = isDoubted && !keepsArc;
  const analysis = (each) => [attachmentIn(words, each), withCellChanges(each, word)];
  const cells = ["lemma", "xpos", "feats"].filter((cell) => word[cell] && word[cell] !== "_");
  const shownCell = (cell) => [
    `${cell === "feats" ? "" : CELLS[cell]} `,
    (cell === "feats" ? featuresIn(word.feats) : [word[cell]]).map((each) => [
      h("code", said(each)),
      " ",
    ]),
  ];
  const keyed = buttonOf(commands);
  const editing = !session.readOnly && [
    keyed("Lemma", "M", "quiet"),
    keyed("Features", "E", "quiet"),
  ];
  const row = (kind, name, content, note) =>
    h("div", { class: kind }, h("dt", name), h("dd", h("span", content), note && h("small", note)));
  const likely = (each) => each.probability !== null && `${percent(each.probability)} likely`;
  const alternative = (each, index) => {
    const take = commands.get(`${index + 1}`);
    const shown = h("span", analysis(each));
    const choice = take
      ? button(shown, command(take), { key: `${index + 1}`, kind: "inline" })
      : shown;
    return row("other", index ? h("span.unseen", "Or") : "Or", choice, likely(each));
  };
  const chance = percent(probability) && `${percent(probability)} likely wrong`;
  const verdict = h(
    "section.card.analyses",
    h(
      "h2",
      said(word.form),
      h("sub", `${cursor}`),
      chance && h("span.badge", { class: probability >= 0.5 ? "high" : "low" }, chance),
      sentence.rescored && h("span.badge", "rescored"),
    ),
    h(
      "dl",
      word.uploaded && row("former", "Was", analysis(word.uploaded)),
      row(isArcDoubted && !decision ? "given" : "", "Now", analysis(word)),
      cells.length > 0 && row("cells", "With", [cells.map(shownCell), editing]),
      doubt?.suggestion &&
        row("suggested", "Suggested", analysis(doubt.suggestion), likely(doubt.suggestion)),
      doubt?.alternatives.map(alternative),
    ),
    decision &&
      h(
        "p.note",
        `${DONE[decision.decision]} by `,
        said(decision.author),
        `, ${date(decision.time)}.`,
      ),
  );
  const isSample = !home && session.review.mode === "sample";
  const canBeKept = cursor === home && doubt && !isDoubted && !decision;
  const why = reasons(doubt, session, { isSample, canBeKept });
  return h("div.evidence", { "aria-live": "polite" }, verdict, why);
}

function reasons(doubt, { base }, { isSample, canBeKept }) {
  const task = isSample && h("p.note", "Check every word, also those with no mark. Then press C.");
  if (!doubt?.reasons.length && !doubt?.groups.length) {
    const text = canBeKept
      ? "Since its sentence was changed, nothing speaks against this word. K keeps it."
      : "Nothing in particular speaks against this word. ← and → move to another.";
    return h("section.card", h("h3", "Why"), h("p.note", text), task);
  }
  const link = (id, index) => [index > 0 && ", ", h("a", { href: `${base}/groups/${id}` }, id)];
  return h(
    "section.card",
    h("h3", "Why"),
    doubt.reasons.map((reason) => h("p", isolated(reason))),
    doubt.groups.length > 0 && h("p.note", "Analysed in two ways: ", doubt.groups.map(link)),
    doubt.examples.length > 0 && [
      h("h3", "The suggestion in the treebank"),
      h("ul.examples", doubt.examples.map(example)),
    ],
    task,
  );
}

/** A reason quotes words, which may run from right to left. */
function isolated(reason) {
  return reason.split(/("[^"]*")/).map((part, index) => (index % 2 ? said(part) : part));
}

function example({ forms, word, head, sent_id }) {
  const shown = (form, index) => [
    index + 1 === word ? h("mark", form) : h("span", { class: index + 1 === head && "head" }, form),
    " ",
  ];
  return h("li", { dir: direction(forms), title: sent_id }, forms.map(shown));
}
