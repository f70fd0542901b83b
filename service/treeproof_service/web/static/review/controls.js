// The buttons of a review, and the editor's notes on what was saved or refused.

import { button, h, said } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import { attachmentIn, counted, listed, percent, withCellChanges } from "../core/wording.js";
import { decisionOn } from "./decisions.js";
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
    button(text, command(work, { isRepeatable: true }), {
      "aria-label": `${name} ${noun}`,
      kind: "quiet",
    });
  return {
    moves: Object.entries({ ArrowUp: previous, p: previous, ArrowDown: next, n: next }),
    arrows: [arrow("↑", "Previous", previous), arrow("↓", "Next", next)],
  };
}

export function actionBar(editor, commands) {
  const { session, picture, sentence, cursor, home } = editor;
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
  const isDecided = decisionOn(sentence, cursor);
  const primary = isSample ? "C" : isDecided ? "K" : "A";
  const deciding = (text, key) => keyed(text, key, key === primary && "primary");
  return h(
    "div.actions",
    { class: isSample && "crowded" },
    h(
      "div.row",
      isSample && deciding(editor.canAgree(0) ? "Agree" : "Checked", "C"),
      deciding("Accept", "A"),
      deciding(editor.canAgree(cursor) ? "Agree" : "Keep", "K"),
      keyed("Skip", "S"),
    ),
    h("div.row", keyed("Head", "H"), keyed("Label", "L"), keyed("Tag", "T"), keyed("Root", "R")),
    h("div.row", keyed("Undo", "U", "quiet"), view),
  );
}

export function unsavedNote({ draft }, commands) {
  const { refusal, questions } = draft;
  if (!refusal && !questions.length) return null;
  const keyed = buttonOf(commands);
  const swap = draft.swap();
  const form = (id) => h("b", said(draft.words[id - 1].form));
  const advice = swap
    ? ["Let ", form(swap.rising), " take the place of ", form(swap.sinking), ", or change"]
    : "Change";
  const text = refusal?.breaksTree
    ? [refusal.text, " ", advice, " another word to mend the tree."]
    : [
        refusal?.isConflict && questions.length ? "Meanwhile, " : refusal && [refusal.text, " "],
        questions[0]?.text,
      ];
  return h(
    "div.refusal",
    h("p", h("b", "Not saved. "), text),
    h(
      "div.row",
      swap && keyed("Swap them", "X", "primary"),
      commands.get("y") && keyed(questions[0]?.answer ?? "Try again", "Y"),
      keyed("Discard", "Escape"),
    ),
  );
}

export function standsNote({ words }, { word, author }) {
  const what = word ? h("b", said(words[word - 1].form)) : "The sentence";
  return [what, " stays as ", listed([author]), " decided."];
}

/** `before` is the sentence as it was until these choices were saved. */
export function savedNote(sentence, choices, before) {
  const { words, rescored, decisions } = sentence;
  const [{ word: id, decision }, ...more] = choices;
  if (decision === "agree")
    return ["You agree with ", listed([decisionOn(sentence, id).author]), "."];
  if (!id) return decision === "keep" ? "The sentence is checked." : "Skipped the sentence.";
  const word = words[id - 1];
  const form = h("b", said(word.form));
  if (decision === "skip" && decisionOn(sentence, id))
    return standsNote(sentence, decisionOn(sentence, id));
  if (decision === "skip") return ["Skipped ", form, "."];
  if (!word.uploaded) {
    return [
      before.words[id - 1].uploaded ? "Restored " : "Kept ",
      form,
      " as it was at the start.",
    ];
  }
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
