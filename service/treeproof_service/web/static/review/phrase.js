// One phrase of a consistency group, with its two variants side by side.

import { h, said } from "../core/dom.js";
import { date, direction, number, place } from "../core/wording.js";
import { drawVariant } from "../drawing/variants.js";

const SHOWN_AT_FIRST = 2;

export const VERDICTS = [
  { key: "1", verdict: "first", text: "First", told: "The first is right" },
  { key: "2", verdict: "second", text: "Second", told: "The second is right" },
  { key: "B", verdict: "both", text: "Both", told: "Both are right" },
  { key: "X", verdict: "neither", text: "Neither", told: "Neither is right" },
];

export function verdictBadge(given) {
  if (!given) return null;
  const { told } = VERDICTS.find((each) => each.verdict === given.verdict);
  const text = `✓ ${told}${given.applied ? ", and was applied" : ""} · `;
  return h("span.badge.low", { title: date(given.time) }, text, said(given.author));
}

export function phraseCard(phrase, group, session) {
  const verdict = (phrase.verdict ?? group.verdict)?.verdict;
  const side = ({ count, in_treebank, instances }, index) => {
    const lines = instances.map((each) => h("li", instanceLine(each, session, phrase.text)));
    const rest = lines.slice(SHOWN_AT_FIRST);
    const unlisted = count - lines.length;
    const title = index ? "Second" : "First";
    return h(
      "div.variant",
      { class: verdict === VERDICTS[index].verdict && "right" },
      h("h3", title, h("span.count", number(count)), in_treebank && h("small", "in the treebank")),
      h(
        "div.tree",
        { tabindex: 0, role: "group", "aria-label": `${title} variant` },
        drawVariant(session.review.trees, group, phrase, index),
      ),
      lines.length > 0 && h("ul.instances", lines.slice(0, SHOWN_AT_FIRST)),
      rest.length > 0 &&
        h(
          "details",
          h("summary", `${rest.length} more`),
          h("ul.instances", rest),
          unlisted > 0 && h("p.note", `And ${number(unlisted)} that are not listed.`),
        ),
    );
  };
  return [
    h(
      "h2",
      said(phrase.text),
      phrase.context && h("small", phrase.context),
      verdictBadge(phrase.verdict),
    ),
    h("div.variants", phrase.variants.map(side)),
  ];
}

/** In its context, with a link to its sentence if that is a dependency tree. */
export function instanceLine(instance, session, text = "") {
  const { before, forms, after, sentence, words } = instance;
  const dir = direction([...before.split(" "), ...forms, ...after.split(" ")]);
  const where = said(place({ ...instance, file: instance.file?.split("/").at(-1) }));
  const href = sentence && session.addressOf({ sentence, word: words[0] });
  return [
    h("span", { dir }, before, " ", h("mark", forms.join(" ") || text), " ", after),
    h("small", { title: place(instance) }, href ? h("a", { href }, where) : where),
  ];
}
