// An arc diagram. What is stands above the words; what could be hangs below them, dashed.

import { s } from "../core/dom.js";
import { direction } from "../core/wording.js";
import { placeWords, stack } from "./layout.js";
import { LABEL, widthOf } from "./measuring.js";

const [STEP, TIGHT_STEP, MANY_LEVELS] = [27, 20, 8];
const [MARGIN, WORD_HEIGHT, CORNER] = [14, 46, 9];
// An arc leaves its head beside the arrow that arrives there.
const ASIDE = 7;
// On a long arc the label stays near its word, where it is in view.
const FARTHEST_LABEL = 130;

/**
 * Words are {form, caption, kinds} and arcs {word, head, label, kinds}, where kinds are classes.
 * Returns the picture, and the place of each word in it.
 */
export function drawArcs(tree) {
  const { words, above, below = [], title, onWord } = tree;
  const { places, upper, lower, step, top, bottom, width, height } = measure(tree);
  const dir = tree.dir ?? direction(words.map((word) => word.form));
  const xs = places.map(({ x }) => (dir === "rtl" ? width - x : x));

  const drawn = [
    // Marked arcs come last, so that they lie on top.
    ...above
      .toSorted((a, b) => a.kinds.length - b.kinds.length)
      .map((arc) => drawArc(arc, xs, top - 2, -upper.get(arc) * step)),
    ...below.map((arc) => drawArc(arc, xs, bottom + 2, lower.get(arc) * STEP)),
  ];
  const drawWord = ({ form, caption, kinds }, index) => {
    const [x, half] = [xs[index], places[index].width / 2 + 6];
    return s(
      "g.word",
      { class: kinds, onclick: (event) => onWord?.(index + 1, event) },
      s("rect", { x: x - half, y: top + 1, width: 2 * half, height: WORD_HEIGHT - 2, rx: 7 }),
      s("text.form", { x, y: top + 21, direction: dir }, form),
      s("text.caption", { x, y: top + 37 }, caption),
    );
  };
  const picture = s(
    "svg.arcs",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    drawn.map((each) => each.line),
    drawn.map((each) => each.label),
    words.map(drawWord),
  );
  return { picture, xs, width, height };
}

/** Lays the picture out. Its arcs move closer together if it would be taller than `tallest`. */
export function measure({ words, above, below = [], leastBelow = 0, tallest = Infinity }) {
  const { places, width } = placeWords(words, [...above, ...below]);
  const [upper, lower] = [stack(above, words.length), stack(below, words.length)];
  const levels = Math.max(0, ...upper.values());
  const rest = WORD_HEIGHT + Math.max(leastBelow, ...lower.values()) * STEP + MARGIN;
  const isTight = levels > MANY_LEVELS || MARGIN + levels * STEP + rest > tallest;
  const step = isTight ? TIGHT_STEP : STEP;
  const top = MARGIN + levels * step;
  return { places, upper, lower, step, top, bottom: top + WORD_HEIGHT, width, height: top + rest };
}

function drawArc({ word, head, label, kinds }, xs, base, rise) {
  const [end, y, up] = [xs[word - 1], base + rise, Math.sign(rise)];
  let [middle, path] = [end, `M${end} ${y}`];
  if (head) {
    const way = Math.sign(end - xs[head - 1]);
    const start = xs[head - 1] + way * ASIDE;
    const [across, down] = [way * CORNER, up * CORNER];
    middle = end - way * Math.min(Math.abs(end - start) / 2, FARTHEST_LABEL);
    path = `M${start} ${base}V${y - down}q0 ${down} ${across} ${down}H${end - across}`;
    path += `q${across} 0 ${across} ${-down}`;
  }
  const half = widthOf(label, LABEL) / 2 + (kinds.length ? 7 : 2);
  return {
    line: s(
      "g.arc",
      { class: kinds },
      s("path.line", { d: `${path}V${base + 6 * up}` }),
      s("path.tip", { d: `M${end} ${base}l-4 ${8 * up}h8z` }),
    ),
    label: s(
      "g.label",
      { class: kinds },
      s("rect", { x: middle - half, y: y - 9.5, width: 2 * half, height: 19, rx: 9.5 }),
      s("text", { x: middle, y: y + 4 }, label),
    ),
  };
}
