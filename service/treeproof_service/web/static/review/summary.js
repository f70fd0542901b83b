// What a review is of, and how far it has come.

import { h } from "../core/dom.js";
import { counted, number, roughly } from "../core/wording.js";

export function describe({ mode, grammar, profile, words, annotators }) {
  const against = grammar ? `${grammar.name}@${grammar.version}` : "its own treebank";
  const what = {
    check: `Checked against ${against}`,
    parse: `Parsed with ${against}`,
    audit: "Audited against itself",
    consistency: annotators ? "Two annotators compared" : "Compared with itself",
    sample: `Random sample, scored by ${against}`,
  }[mode];
  const parts = [what, profile && `profile ${profile}`, words && counted(words, "word")];
  return parts.filter(Boolean).join(" · ");
}

export function meter(progress, { mode, groups, groups_judged }, readOnly) {
  const { items, reviewed, errors, remaining, elsewhere } = progress;
  const figure = (value, text, title) => h("div", { title }, h("dt", text), h("dd", value));
  const about = (count) => (count === null ? "–" : `≈ ${roughly(count)}`);
  const beyond = elsewhere === null ? "" : ` About ${roughly(elsewhere)} more lie outside it.`;
  const left = `Estimated for the rest of the queue.${beyond}`;
  if (readOnly) {
    const expected = remaining !== null && figure(about(remaining), "are errors", left);
    return h("dl", figure(number(items), "suspects"), expected);
  }
  const share = (part, all, text) => figure([number(part), h("small", ` / ${number(all)}`)], text);
  if (mode === "consistency") {
    return [h("dl", share(groups_judged, groups, "groups judged")), bar(groups_judged, groups)];
  }
  const rest =
    mode === "sample"
      ? [
          figure(number(progress.sampled_words), "words checked"),
          figure(
            number(progress.sampled_errors),
            "real errors",
            "In the sentences that are checked.",
          ),
          figure(
            about(elsewhere),
            "remain",
            "Estimated for the rest of the file, from the sample.",
          ),
        ]
      : [figure(number(errors), "real errors"), figure(about(remaining), "remain", left)];
  return [h("dl", share(reviewed, items, "reviewed"), rest), bar(reviewed, items)];
}

/** In a sample, only the sentences that were checked whole count. */
export function errorsOf({ mode, progress }) {
  return mode === "sample" ? progress.sampled_errors : progress.errors;
}

export function bar(done, all) {
  return h("progress", { value: done, max: all || 1, "aria-label": "Reviewed" });
}

export function judgedOf({ groups, groups_judged }) {
  return `${number(groups_judged)} of ${counted(groups, "group")} judged`;
}
