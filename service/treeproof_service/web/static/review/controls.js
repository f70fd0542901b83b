// The buttons of a review, and the editor's notes on what was saved or refused.

import { button, h, said } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import { attachmentIn, counted, percent, withCellChanges } from "../core/wording.js";
import { doubtedWords } from "./doubts.js";

/** Makes buttons that do what their keys do, and are disabled when those do nothing. */
export function buttonOf(commands) {
  return (text, key, kind, more) => {
    const work = commands.get(key.length > 1 ? key : key.toLowerCase());
    return button(text, command(work), { key, kind, disabled: !work, ...more });
  };
}

/** The keys and the buttons that move through a list. `step` gets 1 or -1. */
export function stepping(noun, step) {
  const [previous, next] = [() => step(-1), () => step(1)];
  const arrow = (text, name, work) =>
    button(text, command(work), { "aria-label": `${name} ${noun}`, kind: "quiet" });
  return {
    moves: Object.entries({ ArrowUp: previous, p: previous, ArrowDown: next, n: next }),
    arrows: [arrow("↑", "Previous", previous), arrow("↓", "Next", next)],
  };
}

export function actionBar({ session, picture, sentence, cursor, home }, commands) {
  const keyed = buttonOf(commands);
  const view = keyed(picture.showsDiagram ? "Arcs" : "Diagram", "D", "quiet");
  if (session.readOnly) {
    return h(
      "div.actions",
      h("p.note", "To correct trees, open the file in treeproof serve."),
      view,
    );
  }
  const isSample = !home && sentence.items.length > 0;
  return h(
    "div.actions",
    { class: isSample && "crowded" },
    h(
      "div.row",
      isSample && keyed("Checked", "C", "primary"),
      keyed("Accept", "A", !isSample && "primary"),
      keyed(sentence.words[cursor - 1].uploaded ? "Restore" : "Keep", "K"),
      keyed("Skip", "S"),
    ),
    h("div.row", keyed("Head", "H"), keyed("Label", "L"), keyed("Tag", "T"), keyed("Root", "R")),
    h("div.row", keyed("Undo", "U", "quiet"), view),
  );
}

export function refusalNote({ draft }, commands) {
  const keyed = buttonOf(commands);
  const swap = draft.swap();
  const form = (id) => h("b", said(draft.words[id - 1].form));
  const advice = swap
    ? ["Let ", form(swap.rising), " take the place of ", form(swap.sinking), ", or change"]
    : "Change";
  return h(
    "div.refusal",
    h("p", h("b", "Not saved. "), draft.refusal, " ", advice, " another word to mend the tree."),
    h("div.row", swap && keyed("Swap them", "X", "primary"), keyed("Discard", "Escape")),
  );
}

export function savedNote(sentence, choices) {
  const { words, rescored, decisions } = sentence;
  const [{ word: id, decision }, ...more] = choices;
  if (!id) return decision === "keep" ? "The sentence is checked." : "Skipped the sentence.";
  const word = words[id - 1];
  const form = h("b", said(word.form));
  if (decision === "skip") return ["Skipped ", form, "."];
  if (!word.uploaded) return ["Kept ", form, " as it was uploaded."];
  const left = doubtedWords(sentence).filter((at) => !decisions.some((each) => each.word === at));
  const chance = percent(word.error_probability);
  return [
    [form, " is now ", attachmentIn(words, word)],
    withCellChanges(word, word.uploaded),
    more.length > 0 ? `, and ${counted(more.length, "other word")} changed with it.` : ".",
    rescored && ` Rescored: ${chance && `${chance} likely wrong, `}`,
    rescored && `${counted(left.length, "doubt")} left in its sentence.`,
  ];
}
