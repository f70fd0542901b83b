// Who has decided what about a word, and what a change must ask before it is saved.

import { h, said } from "../core/dom.js";
import { attachmentIn, CELLS, date, featuresIn, listed } from "../core/wording.js";

const DONE = {
  accept: "Accepted",
  change: "Changed",
  keep: "Kept",
  skip: "Skipped",
  agree: "Agreed",
};
const UNDONE = {
  accept: "accepting the suggestion for",
  change: "changing",
  keep: "keeping",
  skip: "skipping",
  agree: "agreeing on",
};

/** The decision that stands on a word, or on the whole sentence for 0. A skip is none. */
export function decisionOn({ decisions }, word) {
  return decisions.find((each) => each.word === word && each.decision !== "skip");
}

export function decisionBadge(sentence, word) {
  const own = sentence.decisions.find((each) => each.word === word);
  const shown = own ?? decisionOn(sentence, 0);
  if (!shown) return null;
  const { decision, author, time, agreed } = shown;
  return h(
    "p.decided",
    { class: decision === "skip" && "skipped" },
    own ? `${DONE[decision]} by ` : "The sentence was checked by ",
    listed([author]),
    `, ${date(time)}.`,
    agreed.length > 0 && [" Agreed: ", listed(agreed.map((each) => each.author)), "."],
  );
}

/** The steps on a word, if there is more than the one that stands. */
export function historyOf({ history, words }, word) {
  const steps = history.filter((each) => each.word === word && each.decision !== "skip");
  const line = ({ decision, author, time, revision }) =>
    h(
      "li",
      { title: date(time) },
      `${DONE[decision]} by `,
      listed([author]),
      revision && [": ", attachmentIn(words, revision)],
    );
  return steps.length > 1 && [h("h3", "History"), h("ol.history", steps.map(line))];
}

/** What an undo of these choices says. */
export function described({ words }, [{ word, decision }]) {
  if (!word) return { what: `${decision === "keep" ? "checking" : UNDONE[decision]} the sentence` };
  const isRestored = decision === "keep" && words[word - 1].uploaded;
  return { what: isRestored ? "restoring" : UNDONE[decision], text: words[word - 1].form };
}

/** Each is {id, text, answer}. The id stays the same for as long as the question does. */
export function questionsAbout(choices, sentence, session) {
  return choices.flatMap((choice) => [
    ...replacing(choice, sentence, session),
    ...unknownValues(choice, sentence.words[choice.word - 1], session.review),
  ]);
}

function replacing({ word, decision }, sentence, session) {
  if (!word || ["skip", "agree"].includes(decision)) return [];
  // Whoever has checked the whole sentence has vouched for this word too.
  const formers = [decisionOn(sentence, word), decisionOn(sentence, 0)].filter(Boolean);
  const givers = formers.flatMap((each) => [each, ...each.agreed]);
  const others = givers.filter((each) => !session.isOwn(each));
  const { form, uploaded } = sentence.words[word - 1];
  if (!others.length || (decision === "keep" && !uploaded)) return [];
  const text = [
    listed(others.map((each) => each.author)),
    uploaded && others.includes(decisionOn(sentence, word)) ? " corrected " : " kept ",
    h("b", said(form)),
    ". Yours would replace that decision, and the history would keep both.",
  ];
  return [{ id: `${word} ${others.map((each) => each.action)}`, text, answer: "Replace it" }];
}

function unknownValues({ revision }, saved, review) {
  if (!revision) return [];
  const values = [
    ["label", "labels", revision.deprel, [saved.deprel]],
    [CELLS.tag, "tags", revision.tag, []],
    [CELLS.xpos, "xpos", revision.xpos, ["_"]],
    ...featuresIn(revision.feats).map((each) => [
      "feature",
      "features",
      each,
      featuresIn(saved.feats),
    ]),
  ];
  return values
    .filter(
      ([, list, value, own]) => value && review[list] && ![...review[list], ...own].includes(value),
    )
    .map(([name, list, value]) => ({
      id: `${list} ${value}`,
      text: [`Neither the file nor the grammar has the ${name} `, h("code", said(value)), "."],
      answer: "Save it anyway",
      onConfirmed: () => review[list].push(value),
    }));
}
