// Where the words and the arcs of a dependency tree go. An arc is {word, head, label}.

import { FORM, LABEL, TAG, widthOf } from "./measuring.js";

const GAP = 16;
// Beside a label: room for the corners of its arc, and for its frame.
const LABEL_ROOM = 38;

/** The centre and the width of each word, spaced so that every label fits on its arc. */
export function placeWords(words, arcs) {
  const room = words.map(() => 0);
  const stubs = words.map(() => 0);
  for (const { word, head, label } of arcs) {
    const wanted = widthOf(label, LABEL) + LABEL_ROOM;
    const right = Math.max(word, head) - 1;
    if (!head) stubs[word - 1] = Math.max(stubs[word - 1], wanted - 2 * GAP);
    else if (Math.abs(word - head) === 1) room[right] = Math.max(room[right], wanted);
  }
  let last = { x: 0, width: 0 };
  const places = words.map(({ form, caption }, index) => {
    const width = Math.max(widthOf(form, FORM), widthOf(caption, TAG), stubs[index], 14);
    last = { x: last.x + Math.max((last.width + width) / 2 + GAP, room[index]), width };
    return last;
  });
  return { places, width: last.x + last.width / 2 + GAP };
}

/** The level of each arc: above all the shorter ones that it overlaps. A root's is the highest. */
export function stack(arcs, size) {
  const heights = new Array(size + 1).fill(0);
  const levels = new Map();
  const length = (arc) => (arc.head ? Math.abs(arc.word - arc.head) : size);
  for (const arc of arcs.toSorted((a, b) => length(a) - length(b))) {
    const { word, head } = arc;
    const [first, last] = head
      ? [Math.min(word, head), Math.max(word, head)]
      : [word - 1, word + 1];
    const level = 1 + Math.max(0, ...heights.slice(first, last));
    if (head) heights.fill(level, first, last);
    levels.set(arc, level);
  }
  return levels;
}
