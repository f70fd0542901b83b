// What comes of a review: the corrected files, the log, and from a sample a profile.

import { ask } from "../core/dialogs.js";
import { button, field, fill, form, h } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import { isAbandoned } from "../core/notices.js";
import { counted, number, remarkTable } from "../core/wording.js";

const ENOUGH_WORDS = 2000;
const MOST_NOTES = 500;

export function exportView(session) {
  const { source, review } = session;
  const { files, progress, skipped, trees } = review;
  const what = files.length > 1 ? `${number(files.length)} files as a zip` : "the corrected file";
  const unchecked = review.mode === "sample" ? progress.changed_words - progress.sampled_errors : 0;
  const corrected = h(
    "section.card",
    h("h2", "The corrected file"),
    h(
      "p",
      h("b", `${counted(progress.changed_words, "word")} changed. `),
      unchecked > 0 && `Of these, ${number(unchecked)} in sentences that are not checked yet. `,
      review.mode === "parse"
        ? "The file is CoNLL-U. Each arc that nobody has decided on has its probability in MISC."
        : "All else is byte for byte as you uploaded it, but for the edges in DEPS that mirror them.",
      skipped > 0 && ` That includes ${counted(skipped, "broken sentence")}.`,
    ),
    button(`Download ${what}`, command(source.downloadFiles), { kind: "primary" }),
    progress.changed_words > 0 && notes(source),
  );
  const use =
    trees === "penn"
      ? h(
          "p",
          "Each verdict, with the files and lines that it is about. Penn trees themselves are not edited here.",
        )
      : review.mode === "parse"
        ? h("p", "Each decision, with its author and time.")
        : [
            h(
              "p",
              "Each decision and verdict, with its author and time. It corrects your own copy too:",
            ),
            h("pre", "treeproof apply decisions.json PATH --in-place"),
          ];
  const log = h(
    "section.card",
    h("h2", "The log of decisions"),
    use,
    h(
      "p.note",
      "The log has the decisions that stand. The history also has those that were replaced.",
    ),
    h(
      "div.row",
      button("Download the log", command(source.downloadLog)),
      button("Download the history", command(source.downloadHistory)),
    ),
  );
  return h(
    "div.page",
    review.mode === "sample" && profile(session),
    trees !== "penn" && corrected,
    log,
  );
}

/** They take a pass over the files, so the page does not wait for them. */
function notes(source) {
  const node = h("div", h("p.note", "Looking for edges in DEPS that need a second look…"));
  const show = ({ warnings }) =>
    fill(
      node,
      warnings.length > 0 &&
        h(
          "details",
          { open: warnings.length <= 5 },
          h("summary", `${counted(warnings.length, "edge")} in DEPS to check by hand`),
          remarkTable(warnings.slice(0, MOST_NOTES)),
          warnings.length > MOST_NOTES && h("p.note", "treeproof apply lists them all."),
        ),
    );
  source
    .exportNotes()
    .then(show, (error) => isAbandoned(error) || fill(node, h("p.error", error.message)));
  return node;
}

function profile({ source, review }) {
  const { grammar, progress } = review;
  if (!grammar) return null;
  const name = h("input", { required: true, value: "my-parser", maxlength: 64 });
  const outcome = h("div", { role: "status" });
  async function isFree(wanted) {
    if (!(await source.profiles(grammar.name)).some((each) => each.name === wanted)) return true;
    const text = `${grammar.name} has a profile of this name. All who use it will get the new one.`;
    return ask(`Replace ${wanted}?`, h("p", text), "Replace", { kind: "danger" });
  }
  async function calibrate() {
    const wanted = name.value.trim();
    try {
      if (!(await isFree(wanted))) return;
      const made = await source.calibrate(wanted);
      fill(
        outcome,
        h(
          "p",
          `Made from ${counted(made.words, "word")} with ${counted(progress.sampled_errors, "error")}. `,
          made.errors < progress.sampled_errors &&
            `A profile is about heads and main labels, which are wrong in ${number(made.errors)} of them. `,
          "Choose it when you start a review, or:",
        ),
        h("pre", `treeproof check FILE --grammar ${grammar.name} --profile ${made.name}`),
        made.warnings.map(({ message }) => h("p.note", message)),
      );
    } catch (error) {
      fill(outcome, h("p.error", error.message));
    }
  }
  return h(
    "section.card",
    h("h2", "A profile for your parser"),
    h(
      "p",
      `It fits the probabilities of ${grammar.name} to the parser that made this file. You have `,
      `checked ${counted(progress.sampled_words, "word")}; about ${number(ENOUGH_WORDS)} are enough.`,
    ),
    form(
      "form.row.bottom",
      command(calibrate),
      field("Name", name),
      h("button.primary", "Make the profile"),
    ),
    outcome,
  );
}
