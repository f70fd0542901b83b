// The sentence as text and as a tree: in arcs, or as a Reed-Kellogg diagram.

import { button, fill, h, reveal, said } from "../core/dom.js";
import { counted, listed, place } from "../core/wording.js";
import { drawArcs } from "../drawing/arcs.js";
import { folded, wordsThatFit } from "../drawing/folding.js";
import { legendOf, markedTree } from "./marks.js";

// A tree that is a little too large is shrunk to fit. Below this it is folded, or scrolls.
const [LEAST_SCALE, SCROLLED_SCALE] = [0.8, 0.9];
const PLAIN_COMMENT = /^#\s*(sent_id|text|newdoc|newpar|global\.columns)\b(?!_)/;

export class Picture {
  #parts = {
    source: h("div.source"),
    text: h("p.text", { tabindex: 0 }),
    tree: h("div.tree", { tabindex: 0, role: "group", "aria-label": "Tree" }),
    legend: h("p.legend"),
  };
  node = h("div.picture", Object.values(this.#parts));
  #wantsDiagram = false;
  #wantsAllWords = false;
  #showsComments = false;
  #diagram = null;
  // The ids of the words that are not folded away, and the number of their sentence.
  #unfolded = {};

  constructor(editor, onWord, signal) {
    Object.assign(this, { editor, onWord });
    const { tree } = this.#parts;
    const watch = new ResizeObserver(() => {
      const isOutdated = `${Object.values(roomIn(tree))}` !== this.#unfolded.room;
      if (isOutdated) requestAnimationFrame(() => editor.sentence && this.#showTree());
    });
    watch.observe(tree);
    signal.addEventListener("abort", () => watch.disconnect());
  }

  get showsDiagram() {
    return this.#wantsDiagram;
  }

  toggleDiagram(sentence) {
    this.#wantsDiagram = !this.#wantsDiagram;
    return this.load(sentence);
  }

  toggleFolding() {
    this.#wantsAllWords = !this.#wantsAllWords;
    this.#showTree();
  }

  async load(sentence) {
    this.#diagram = null;
    if (!this.#wantsDiagram) return;
    try {
      // The service draws it, with the words escaped, and the page's policy runs no inline script.
      const svg = await this.editor.session.source.diagram(sentence);
      this.#diagram = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    } catch (error) {
      this.#diagram = h("p.note", error.message, " Press D for the arcs.");
    }
  }

  render() {
    this.showSource();
    this.#showText();
    this.#showTree();
  }

  showSource() {
    const { sentence, session } = this.editor;
    const [first, ...copies] = sentence.places;
    // Plain text is stored as CoNLL-U, whose lines its user has never seen.
    const isText = session.review.mode === "parse" && !/\.conll/i.test(first.file);
    const remarks = sentence.comments.filter((comment) => !PLAIN_COMMENT.test(comment));
    const colleagues = session.claims.at(sentence);
    const ontoggle = ({ target }) => {
      this.#showsComments = target.open;
    };
    fill(
      this.#parts.source,
      h("span", said(isText ? first.file : place(first))),
      copies.length > 0 &&
        h(
          "span",
          { title: copies.map(place).join("\n") },
          `and ${counted(copies.length, "repeat")}`,
        ),
      colleagues.length > 0 && h("span.colleague", "Also on this sentence: ", listed(colleagues)),
      first.sent_id && h("span.id", { title: first.sent_id }, said(first.sent_id)),
      remarks.length > 0 &&
        h(
          "details",
          { open: this.#showsComments, ontoggle },
          h("summary", counted(remarks.length, "comment")),
          remarks.map((comment) => h("p.comment", said(comment))),
        ),
    );
  }

  #showText() {
    const { sentence, draft, cursor, forward } = this.editor;
    const { text } = this.#parts;
    const head = draft.words[cursor - 1].head;
    const token = ({ id, form }) => {
      const joint = sentence.contractions.find(({ first, last }) => first <= id && id <= last);
      const { first, last, form: shown } = joint ?? { first: id, last: id, form };
      const has = (word) => first <= word && word <= last;
      // A second click on a contraction goes on to its next word.
      const onclick = (event) =>
        this.onWord(has(cursor) && cursor < last ? cursor + 1 : first, event);
      return (
        id === first && [
          h("span", { class: [has(cursor) && "cursor", has(head) && "head"], onclick }, shown),
          draft.words[last - 1].space_after !== false && " ",
        ]
      );
    };
    text.dir = forward < 0 ? "rtl" : "ltr";
    fill(text, draft.words.map(token));
    requestAnimationFrame(() => reveal(text.querySelector(".cursor"), text));
  }

  #showTree() {
    const { draft, cursor, choosing } = this.editor;
    const { tree, legend } = this.#parts;
    if (!this.#diagram || choosing.picker || !draft.isEmpty) return this.#showArcs();
    for (const word of this.#diagram.querySelectorAll("[data-id]")) {
      word.classList.toggle("cursor", word.dataset.id === `${cursor}`);
    }
    fill(tree, this.#diagram);
    fill(legend, "A Reed-Kellogg diagram of the tree as it stands. Its rules are for English.");
  }

  #showArcs() {
    const { tree: frame, legend } = this.#parts;
    const { sentence } = this.editor.sentence;
    const room = roomIn(frame);
    const onFold = () => this.toggleFolding();
    const { needed, ...marked } = markedTree(this.editor);
    const whole = { ...marked, leastBelow: 1, tallest: room.height, onWord: this.onWord, onFold };
    const shrunk = { width: room.width / LEAST_SCALE, height: room.height / LEAST_SCALE };
    const former = this.#unfolded.sentence === sentence && this.#unfolded.ids;
    const ids = wordsThatFit(whole, needed, shrunk, former);
    this.#unfolded = { sentence, ids: room.width > 0 && ids, room: `${Object.values(room)}` };
    const isLong = ids.size < whole.words.length;
    const scrolls = isLong && this.#wantsAllWords;
    const shown = scrolls ? whole : folded(whole, ids);
    const { picture, xs, width, height } = drawArcs(shown);
    const scale = scrolls ? SCROLLED_SCALE : Math.min(1, room.width / width, room.height / height);
    picture.style.width = `${Math.floor(width * scale)}px`;
    fill(frame, picture);
    if (scrolls)
      scrollTo(
        frame,
        needed.map((id) => xs[id - 1] * scale),
      );
    const toggle = button(scrolls ? "Fold distant words" : "Show all words", onFold, {
      key: "V",
      kind: "quiet",
    });
    fill(legend, legendOf(shown), isLong && toggle);
  }
}

/** Only in a large window does the frame have a height of its own. Elsewhere the page scrolls. */
function roomIn(frame) {
  const isFixed = getComputedStyle(frame).contain === "size";
  return { width: frame.offsetWidth, height: isFixed ? frame.offsetHeight : Infinity };
}

/** Bring as many of these places into view as fit, the first of them in any case. */
function scrollTo(frame, places) {
  let shown = places;
  while (shown.length > 1 && Math.max(...shown) - Math.min(...shown) > 0.85 * frame.clientWidth) {
    shown = shown.slice(0, -1);
  }
  frame.scrollLeft = (Math.max(...shown) + Math.min(...shown) - frame.clientWidth) / 2;
  frame.scrollTop = frame.scrollHeight;
}
