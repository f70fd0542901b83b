// A phrase-structure tree from its Penn brackets, with what the other variant lacks marked.

import { s } from "../core/dom.js";
import { FORM, LABEL, widthOf } from "./measuring.js";

const [STEP, GAP, MARGIN] = [38, 14, 16];
const SPELLINGS = new Map([
  ["-LRB-", "("],
  ["-RRB-", ")"],
]);

/** Every node, the children before their parent. A word is a node with no children. */
function parse(brackets) {
  const nodes = [];
  const open = [{ children: [] }];
  let words = 0;
  const close = (node) => {
    node.height = 1 + Math.max(-1, ...node.children.map((child) => child.height));
    node.key = `${node.label} ${node.first} ${words}`;
    nodes.push(node);
    open.at(-1).children.push(node);
  };
  for (const token of brackets.match(/\([^ ()]*|\)|[^ ()]+/g)) {
    if (token[0] === "(") open.push({ label: token.slice(1), children: [], first: words });
    else if (token !== ")")
      close({ label: SPELLINGS.get(token) ?? token, children: [], first: words++ });
    else if (open.length > 1) close(open.pop());
  }
  return nodes;
}

export function drawBrackets(brackets, other) {
  const nodes = parse(brackets);
  const shared = new Set(parse(other).map((node) => node.key));
  const levels = Math.max(...nodes.map((node) => node.height));
  let width = MARGIN;
  nodes.forEach((node, index) => {
    node.y = MARGIN + 4 + (levels - node.height) * STEP;
    if (node.children.length) {
      node.x = (node.children[0].x + node.children.at(-1).x) / 2;
    } else {
      const tag = nodes[index + 1]?.height ? nodes[index + 1].label : "";
      const own = Math.max(widthOf(node.label, FORM), widthOf(tag, LABEL) + 10);
      node.x = width + own / 2;
      width += own + GAP;
    }
  });
  const branches = nodes.flatMap(({ x, y, children }) =>
    children.map((child) => s("path.line", { d: `M${x} ${y + 10}L${child.x} ${child.y - 11}` })),
  );
  const drawNode = ({ x, y, label, height, key }) => {
    if (!height) return s("g.word", s("text.form", { x, y: y + 6 }, label));
    const half = widthOf(label, LABEL) / 2 + 7;
    return s(
      "g.label",
      { class: !shared.has(key) && "differing" },
      s("rect", { x: x - half, y: y - 9.5, width: 2 * half, height: 19, rx: 9.5 }),
      s("text", { x, y: y + 4 }, label),
    );
  };
  const height = 2 * MARGIN + 4 + levels * STEP;
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  return s(
    "svg.arcs",
    { ...size, role: "img", "aria-label": brackets },
    s("g.arc", branches),
    nodes.map(drawNode),
  );
}
