// The editor's sentence as words and arcs, marked with what is suspect, suggested or changed.

import { h } from "../core/dom.js";
import { cellChanges } from "../core/wording.js";
import { decisionOn } from "./decisions.js";
import { doubtedWords } from "./doubts.js";

const SIGNS = { suspect: "? ", doubted: "? ", changed: "✓ ", unsaved: "! " };
const LEGEND = [
  ["suspect", "? suspect"],
  ["suggested", "suggested, below the words"],
  ["chosen", "your choice, below the words"],
  ["doubted", "? also in doubt"],
  ["changed", "✓ changed"],
  ["unsaved", "! not saved"],
];

/** Gives a tree for `drawArcs`, and the words that are `needed` to judge the one under the cursor. */
export function markedTree({ sentence, draft, cursor, choosing, doubt, forward }) {
  const isOpen = (id) => !decisionOn(sentence, id);
  const doubted = new Set(doubtedWords(sentence).filter(isOpen));
  const kindOf = ({ id, uploaded }) => {
    if (draft.has(id)) return "unsaved";
    if (doubted.has(id)) return id === cursor ? "suspect" : "doubted";
    return uploaded ? "changed" : null;
  };
  const above = draft.words.map((word) => {
    const kinds = [kindOf(word), word.id === cursor && "cursor"].filter(Boolean);
    return { word: word.id, head: word.head, label: (SIGNS[kinds[0]] ?? "") + word.deprel, kinds };
  });
  const offered = !choosing.picker && draft.isEmpty && isOpen(cursor) && doubt?.suggestion;
  const other = choosing.preview ?? (offered && { word: cursor, ...offered });
  const changes = other ? cellChanges(other, draft.words[other.word - 1]) : [];
  const shown = changes.slice(0, 2).map((each) => each.join(""));
  const label = [other?.deprel, ...shown].join(", ") + (changes.length > 2 ? ", …" : "");
  const word = other?.word ?? cursor;
  const ends = [word, other?.head, draft.words[word - 1].head];
  return {
    words: draft.words.map(({ id, form, tag }) => ({
      form,
      caption: tag === "_" ? `${id}` : `${id} ${tag}`,
      kinds: [id === cursor && "cursor"],
    })),
    above,
    below: other ? [{ ...other, label, kinds: [choosing.preview ? "chosen" : "suggested"] }] : [],
    dir: forward < 0 ? "rtl" : "ltr",
    title: "The dependency tree. The word under the cursor is described below.",
    needed: (choosing.preview ? [ends[1], ...ends] : ends).filter(Boolean),
  };
}

export function legendOf({ above, below }) {
  const kinds = new Set([...above, ...below].map((arc) => arc.kinds[0]));
  return LEGEND.filter(([kind]) => kinds.has(kind)).map(([kind, text]) =>
    h("span", { class: kind }, text),
  );
}
