// Making a long tree fit its frame, by folding away the words that are far from those that matter.

import { measure } from "./arcs.js";

/**
 * The ids of as many words as fit the `room`: those that are `needed`, and the nearest others.
 * The `former` ids stay if they will do, so that the picture keeps still while the cursor moves.
 */
export function wordsThatFit(tree, needed, room, former) {
  const fits = (ids) => {
    const { width, height } = measure(folded(tree, ids));
    return width <= room.width && height <= room.height;
  };
  const all = tree.words.map((_, index) => index + 1);
  if (fits(new Set(all))) return new Set(all);
  if (former && needed.every((id) => former.has(id)) && fits(former)) return former;
  const distance = (id) => Math.min(...needed.map((each) => Math.abs(each - id)));
  const nearest = all.toSorted((a, b) => distance(a) - distance(b));
  let [fitting, tooMany] = [new Set(needed).size, all.length];
  while (tooMany - fitting > 1) {
    const count = (fitting + tooMany) >> 1;
    if (fits(new Set(nearest.slice(0, count)))) fitting = count;
    else tooMany = count;
  }
  return new Set(nearest.slice(0, fitting));
}

/** Each run of other words becomes one "…". An arc from a head in such a run starts there. */
export function folded(tree, shown) {
  const [runs, positions] = [[], [0]];
  for (let id = 1; id <= tree.words.length; id++) {
    if (shown.has(id) || shown.has(id - 1) || id === 1) runs.push({ first: id });
    runs.at(-1).last = id;
    positions.push(runs.length);
  }
  const word = ({ first, last }) =>
    shown.has(first)
      ? tree.words[first - 1]
      : { form: "…", caption: first < last ? `${first}–${last}` : `${first}`, kinds: ["folded"] };
  const moved = (arcs) =>
    arcs
      .filter((arc) => shown.has(arc.word))
      .map((arc) => ({ ...arc, word: positions[arc.word], head: positions[arc.head] }));
  return {
    ...tree,
    words: runs.map(word),
    above: moved(tree.above),
    below: moved(tree.below),
    onWord(position, event) {
      const { first } = runs[position - 1];
      return shown.has(first) ? tree.onWord(first, event) : tree.onFold();
    },
  };
}
