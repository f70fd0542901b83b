// One phrase of a consistency group, with its two variants side by side.

import { button, h, said } from "../core/dom.js";
import { counted, date, direction, listed, number, place } from "../core/wording.js";
import { drawVariant } from "../drawing/variants.js";

const SHOWN_AT_FIRST = 2;

export const VERDICTS = [
  { key: "1", verdict: "first" },
  { key: "2", verdict: "second" },
  { key: "B", verdict: "both", text: "Both", told: "Both are right" },
  { key: "X", verdict: "neither", text: "Neither", told: "Neither is right" },
];

/** `subject` is a group or a phrase. */
function filesOf(subject, side) {
  return subject.variants?.[side].files ?? subject.files[side];
}

/** Between two annotators, a side is named by its file if it has just one, and the other not it. */
export function sideName(subject, side, { review }) {
  if (!review.annotators) return side ? "Second" : "First";
  const [own, other] = [filesOf(subject, side), filesOf(subject, 1 - side)];
  const isOneFile = own.length === 1 && !other.some(({ file }) => file === own[0].file);
  return isOneFile ? own[0].file : `Variant ${side + 1}`;
}

export function sideHeading(subject, side, count, session, note) {
  const name = sideName(subject, side, session);
  const files = session.review.annotators ? filesOf(subject, side) : [];
  const isFile = files[0]?.file === name;
  const share = ({ file, count }) => h("small", `${number(count)} in `, said(file));
  return h(
    "h3",
    h("span", { class: isFile && "file" }, said(name)),
    h("span.count", number(count)),
    !isFile && files.map(share),
    note,
  );
}

export function verdictBadge(given, subject, session, applications = subject.applications ?? []) {
  if (!given) return null;
  const side = VERDICTS.findIndex((each) => each.verdict === given.verdict);
  const name = side < 2 && sideName(subject, side, session);
  const told = VERDICTS[side].told ?? [
    session.review.annotators ? said(name) : `The ${name.toLowerCase()}`,
    " is right",
  ];
  const isApplied =
    applications.findLast((each) => each.phrase === (subject.number ?? null))?.verdict ===
    given.verdict;
  return h(
    "span.badge.low",
    { title: date(given.time) },
    "✓ ",
    told,
    isApplied && ", and was applied",
    " · ",
    listed([...given.agreed, given].map((each) => each.author)),
  );
}

/** `lists` has the keys of those that are `unfolded`, and `showMore`, which lengthens them. */
export function phraseCard(phrase, group, session, lists) {
  const verdict = (phrase.verdict ?? group.verdict)?.verdict;
  const side = ({ count, in_treebank, instances }, index) => {
    const unlisted = in_treebank ? 0 : count - instances.length;
    return h(
      "div.variant",
      { class: verdict === VERDICTS[index].verdict && "right" },
      sideHeading(phrase, index, count, session, in_treebank && h("small", "in the treebank")),
      h(
        "div.tree",
        { tabindex: 0, role: "group", "aria-label": `Variant ${index + 1}` },
        drawVariant(session.review.trees, group, phrase, index),
      ),
      instanceList(instances, unlisted, `${phrase.number} ${index}`),
    );
  };
  function instanceList(instances, unlisted, key) {
    const lines = instances.map((each) => h("li", instanceLine(each, session, phrase.text)));
    const rest = lines.slice(SHOWN_AT_FIRST);
    const ontoggle = ({ target }) => lists.unfolded[target.open ? "add" : "delete"](key);
    const more = session.readOnly
      ? h("p.note", `And ${number(unlisted)} that this report does not list.`)
      : button(`Show more of the other ${number(unlisted)}`, lists.showMore, { kind: "inline" });
    return [
      lines.length > 0 && h("ul.instances", lines.slice(0, SHOWN_AT_FIRST)),
      rest.length + unlisted > 0 &&
        h(
          "details",
          { open: lists.unfolded.has(key), ontoggle },
          h("summary", `${number(rest.length + unlisted)} more`),
          h("ul.instances", rest),
          unlisted > 0 && more,
        ),
    ];
  }
  return [
    h(
      "h2",
      said(phrase.text),
      phrase.context && h("small", phrase.context),
      verdictBadge(phrase.verdict, phrase, session, group.applications),
    ),
    h("div.variants", phrase.variants.map(side)),
    phrase.others.length > 0 && [
      h("h3", `${counted(phrase.others.length, "instance")} with a third analysis`),
      instanceList(phrase.others, 0, `${phrase.number} others`),
    ],
  ];
}

/** In its context, with a link to its sentence if that is a dependency tree. */
export function instanceLine(instance, session, text = "") {
  const { before, forms, after, sentence, words, changed } = instance;
  const dir = direction([...before.split(" "), ...forms, ...after.split(" ")]);
  const where = said(place({ ...instance, file: instance.file?.split("/").at(-1) }));
  const href = sentence && session.addressOf({ sentence, word: words[0] });
  return [
    h("span", { dir }, before, " ", h("mark", forms.join(" ") || text), " ", after),
    h(
      "small",
      { title: place(instance) },
      href ? h("a", { href }, where) : where,
      changed && h("b.moved", " changed"),
    ),
  ];
}
