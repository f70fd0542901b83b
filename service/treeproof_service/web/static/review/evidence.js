// What speaks against the word under the cursor, and what else it could be.

import { button, h, said } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import {
  attachmentIn,
  CELLS,
  direction,
  featuresIn,
  percent,
  withCellChanges,
} from "../core/wording.js";
import { buttonOf } from "./controls.js";
import { decisionBadge, decisionOn, historyOf } from "./decisions.js";
import { isCleared } from "./doubts.js";

export function evidence(editor, commands) {
  const { sentence, cursor, doubt, session, home } = editor;
  const isSample = !home && session.review.mode === "sample";
  const isDoubted = doubt && !isCleared(sentence, doubt);
  const canBeKept = cursor === home && doubt && !isDoubted && !decisionOn(sentence, cursor);
  const why = h(
    "section.card.why",
    { tabindex: 0, "aria-label": "Why" },
    historyOf(sentence, cursor),
    h("h3", "Why"),
    reasons(doubt, session, canBeKept),
    isSample && h("p.note", "Check every word, also those with no mark. Then press C."),
  );
  return h("div.evidence", { "aria-live": "polite" }, analyses(editor, isDoubted, commands), why);
}

function analyses({ sentence, draft, cursor, doubt, session }, isDoubted, commands) {
  const { words } = sentence;
  const word = words[cursor - 1];
  const keyed = buttonOf(commands);
  const probability = doubt?.probability ?? word.error_probability;
  const isDecided = decisionOn(sentence, cursor);
  const { head, deprel } = doubt?.suggestion ?? {};
  const keepsArc = doubt?.columns?.length > 0 && head === word.head && deprel === word.deprel;
  const analysis = (each) => h("span", attachmentIn(words, each), withCellChanges(each, word));
  const row = (kind, name, ...content) =>
    h("div", { class: kind }, h("dt", name), h("dd", content));
  const likely = ({ probability }, suffix = "") =>
    probability !== null && h("small", percent(probability), suffix);
  const alternative = (each, index) => {
    const take = commands.get(`${index + 1}`);
    const shown = [analysis(each), likely(each)];
    return take
      ? button(shown, command(take), { key: `${index + 1}`, kind: "inline" })
      : h("span.inline", shown);
  };
  const chance = percent(probability) && `${percent(probability)} likely wrong`;
  const was =
    word.uploaded &&
    h(
      "span.former",
      h("small", "was "),
      analysis(word.uploaded),
      !session.readOnly && keyed("Restore", "Z", "quiet"),
    );
  return h(
    "section.card.analyses",
    h(
      "h2",
      said(word.form),
      h("sub", `${cursor}`),
      !session.readOnly &&
        cellsOf(word) && [keyed("Lemma", "M", "quiet"), keyed("Features", "E", "quiet")],
      chance && h("span.badge", { class: probability >= 0.5 ? "high" : "low" }, chance),
      sentence.rescored && h("span.badge", "rescored"),
    ),
    decisionBadge(sentence, cursor),
    h(
      "dl",
      row(isDoubted && !keepsArc && !isDecided && "given", "Now", analysis(word), was),
      draft.has(cursor) && row("unsaved", "Not saved", analysis(draft.words[cursor - 1])),
      cellsOf(word) && row("cells", "With", h("span", cellsOf(word))),
      doubt?.suggestion &&
        row(
          isDecided ? "overruled" : "suggested",
          "Suggested",
          analysis(doubt.suggestion),
          likely(doubt.suggestion, " likely"),
        ),
      doubt?.alternatives.length > 0 && row("other", "Or", doubt.alternatives.map(alternative)),
    ),
  );
}

function cellsOf(word) {
  const cells = ["lemma", "xpos", "feats"].filter((cell) => word[cell] && word[cell] !== "_");
  const shown = (cell) => [
    `${cell === "feats" ? "" : CELLS[cell]} `,
    (cell === "feats" ? featuresIn(word.feats) : [word[cell]]).map((each) => [
      h("code", said(each)),
      " ",
    ]),
  ];
  return cells.length > 0 && cells.map(shown);
}

function reasons(doubt, { base }, canBeKept) {
  if (!doubt?.reasons.length && !doubt?.groups.length) {
    const text = canBeKept
      ? "Since its sentence was changed, nothing speaks against this word. K keeps it."
      : "Nothing in particular speaks against this word. ← and → move to another.";
    return h("p.note", text);
  }
  const link = (id, index) => [index > 0 && ", ", h("a", { href: `${base}/groups/${id}` }, id)];
  return [
    doubt.reasons.map((reason) => h("p", isolated(reason))),
    doubt.groups.length > 0 && h("p.note", "Analysed in two ways: ", doubt.groups.map(link)),
    doubt.examples.length > 0 && [
      h("h3", "The suggestion in the treebank"),
      h("ul.examples", doubt.examples.map(example)),
    ],
  ];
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
