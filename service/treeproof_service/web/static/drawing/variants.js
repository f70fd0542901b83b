// One variant of a consistency group's phrase, as a small tree.

import { drawArcs } from "./arcs.js";
import { drawBrackets } from "./brackets.js";
import { folded } from "./folding.js";

const MOST_WORDS = 6;
const PIECE = /_\/(.+?)(?:\/(\d+)\/(\S+))?(?: (?=_\/)|$)/g;

/** `side` is the index of the variant, and of its pattern in the group. */
export function drawVariant(trees, group, { variants, others }, side) {
  const title = variants[side].analysis;
  if (trees === "penn") return drawBrackets(title, variants[1 - side].analysis);
  const instance = variants[side].instances[0] ?? variants[1 - side].instances[0] ?? others[0];
  const draw = group.check === "external" ? labelled : analysed;
  const parts = draw(instance, group.patterns[side], group.patterns[1 - side]);
  return drawArcs({ ...shortened(parts, group), title }).picture;
}

/** The middle of a long phrase is folded away, where neither variant says anything about it. */
function shortened({ words, above }, { check, patterns }) {
  const isListed = check === "internal" && [...patterns[0].matchAll(PIECE)].length === words.length;
  if (isListed || words.length <= MOST_WORDS) return { words, above };
  const ends = [1, 2, words.length - 1, words.length];
  const tree = folded({ words, above, below: [] }, new Set([...ends, above[0]?.word]));
  return { words: tree.words, above: tree.above };
}

/** The external check compares only the label of the phrase's top word. */
function labelled({ forms, start, words }, pattern) {
  const label = pattern.slice(0, -"(_)".length);
  return {
    words: forms.map((form) => ({ form, caption: "", kinds: [] })),
    above: [{ word: words[0] - start + 1, head: 0, label, kinds: ["differing"] }],
  };
}

function analysed({ forms }, pattern, other) {
  const [pieces, others] = [pattern, other].map((each) => [...each.matchAll(PIECE)]);
  // A pattern of two pieces describes the two ends of a longer string.
  const idOf = (piece) => (piece === pieces.length ? forms.length : piece);
  const words = forms.map((form) => ({ form, caption: "", kinds: ["between"] }));
  const above = [];
  pieces.forEach(([, tag, head, label], index) => {
    const [word, [, otherTag, otherHead, otherLabel]] = [idOf(index + 1), others[index]];
    Object.assign(words[word - 1], { caption: tag, kinds: tag === otherTag ? [] : ["retagged"] });
    const kinds = head === otherHead && label === otherLabel ? [] : ["differing"];
    if (head) above.push({ word, head: idOf(Number(head)), label, kinds });
    else if (otherHead) above.push({ word, head: 0, label: "head outside", kinds: ["outside"] });
  });
  return { words, above };
}
