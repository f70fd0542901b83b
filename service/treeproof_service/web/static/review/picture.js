// The sentence as text and as a tree: in arcs, or as a Reed-Kellogg diagram.

import { fill, h, reveal, said } from "../core/dom.js";
import { cellChanges, counted, direction, place } from "../core/wording.js";
import { drawArcs } from "../drawing/arcs.js";
import { doubtedWords } from "./doubts.js";

// A tree that is a little too wide is shrunk to fit. Below this it scrolls.
const [LEAST_SCALE, SCROLLED_SCALE] = [0.78, 0.9];
const PLAIN_COMMENT = /^#\s*(sent_id|text|newdoc|newpar|global\.columns)\b(?!_)/;

export class Picture {
  #parts = {
    source: h("p.source"),
    text: h("p.text", { tabindex: 0 }),
    tree: h("div.tree", { tabindex: 0, role: "group", "aria-label": "Tree" }),
    legend: h("p.legend"),
  };
  node = h("div.picture", Object.values(this.#parts));
  #wantsDiagram = false;
  #diagram = null;
  #fit = null;

  constructor(source, onWord, signal) {
    Object.assign(this, { source, onWord });
    let width;
    const watch = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width !== width) requestAnimationFrame(() => this.#fit?.());
      width = contentRect.width;
    });
    watch.observe(this.node);
    signal.addEventListener("abort", () => watch.disconnect());
  }

  get showsDiagram() {
    return this.#wantsDiagram;
  }

  toggle(sentence) {
    this.#wantsDiagram = !this.#wantsDiagram;
    return this.load(sentence);
  }

  async load(sentence) {
    this.#diagram = null;
    if (!this.#wantsDiagram) return;
    try {
      // The service draws it, with the words escaped, and the page's policy runs no inline script.
      const svg = await this.source.diagram(sentence);
      this.#diagram = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    } catch (error) {
      this.#diagram = h("p.note", error.message, " Press D for the arcs.");
    }
  }

  render(editor) {
    const { sentence, draft, cursor, choosing } = editor;
    const { source, text, tree, legend } = this.#parts;
    const [first, ...copies] = sentence.places;
    const remarks = sentence.comments.filter((comment) => !PLAIN_COMMENT.test(comment));
    fill(
      source,
      h("span", said(place(first))),
      copies.length > 0 &&
        h(
          "span",
          { title: copies.map(place).join("\n") },
          `and ${counted(copies.length, "repeat")}`,
        ),
      first.sent_id && h("span.id", { title: first.sent_id }, said(first.sent_id)),
      remarks.map((comment) => h("span.comment", said(comment))),
    );
    const head = draft.words[cursor - 1].head;
    const inText = ({ id, form, space_after }) => [
      h(
        "span",
        {
          class: [id === cursor && "cursor", id === head && "head"],
          onclick: () => this.onWord(id),
        },
        form,
      ),
      space_after !== false && " ",
    ];
    text.dir = direction(draft.words.map((word) => word.form));
    fill(text, draft.words.map(inText));
    requestAnimationFrame(() => reveal(text.querySelector(".cursor"), text));
    if (this.#diagram && !choosing.picker && draft.isEmpty) {
      for (const word of this.#diagram.querySelectorAll("[data-id]")) {
        word.classList.toggle("cursor", word.dataset.id === `${cursor}`);
      }
      this.#fit = null;
      fill(tree, this.#diagram);
      fill(legend, "A Reed-Kellogg diagram of the tree as it stands. Its rules are for English.");
    } else {
      this.#drawTree(editor);
    }
  }

  #drawTree(editor) {
    const { sentence, draft, cursor, choosing, doubt } = editor;
    const decided = new Map(sentence.decisions.map((each) => [each.word, each.decision]));
    const isOpen = (id) => (decided.get(id) ?? "skip") === "skip";
    const doubted = new Set(doubtedWords(sentence).filter(isOpen));
    const kindOf = ({ id, uploaded }) => {
      if (draft.has(id)) return "unsaved";
      if (doubted.has(id)) return id === cursor ? "suspect" : "doubted";
      return uploaded ? "changed" : null;
    };
    const marks = { suspect: "? ", doubted: "? ", changed: "✓ ", unsaved: "! " };
    const above = draft.words.map((word) => {
      const kinds = [kindOf(word), word.id === cursor && "cursor"].filter(Boolean);
      return {
        word: word.id,
        head: word.head,
        label: (marks[kinds[0]] ?? "") + word.deprel,
        kinds,
      };
    });
    const offered = !choosing.picker && draft.isEmpty && isOpen(cursor) && doubt?.suggestion;
    const other = choosing.preview ?? (offered && { word: cursor, ...offered });
    const kind = choosing.preview ? "chosen" : "suggested";
    const changes = other ? cellChanges(other, draft.words[other.word - 1]) : [];
    const shown = changes.slice(0, 2).map((each) => each.join(""));
    const label = [other?.deprel, ...shown].join(", ") + (changes.length > 2 ? ", …" : "");
    const { picture, xs, width } = drawArcs({
      words: draft.words.map(({ id, form, tag }) => ({
        form,
        caption: tag === "_" ? `${id}` : `${id} ${tag}`,
        kinds: [id === cursor && "cursor"],
      })),
      above,
      below: other ? [{ ...other, label, kinds: [kind] }] : [],
      leastBelow: 1,
      title: "The dependency tree. The word under the cursor is described below.",
      onWord: this.onWord,
    });
    const { tree, legend } = this.#parts;
    fill(tree, picture);
    const kinds = new Set([...above.map((arc) => arc.kinds[0]), other && kind]);
    fill(
      legend,
      LEGEND.filter(([each]) => kinds.has(each)).map(([each, text]) =>
        h("span", { class: each }, text),
      ),
    );

    const word = other?.word ?? cursor;
    const heads = [other?.head, draft.words[word - 1].head].filter(Boolean);
    const ends = [word, ...heads].map((id) => xs[id - 1]);
    this.#fit = () =>
      fit(tree, picture, width, choosing.preview?.head ? ends.toReversed().slice(1) : ends);
    this.#fit();
  }
}

const LEGEND = [
  ["suspect", "? suspect"],
  ["suggested", "suggested, below the words"],
  ["chosen", "your choice, below the words"],
  ["doubted", "? also in doubt"],
  ["changed", "✓ changed"],
  ["unsaved", "! not saved"],
];

/** Bring as many of these places into view as fit, the first of them in any case. */
function fit(frame, picture, width, places) {
  const room = frame.clientWidth;
  const scale = room / width < LEAST_SCALE ? SCROLLED_SCALE : Math.min(1, room / width);
  picture.style.width = `${Math.floor(width * scale)}px`;
  let shown = places.map((x) => x * scale);
  while (shown.length > 1 && Math.max(...shown) - Math.min(...shown) > 0.85 * room) {
    shown = shown.slice(0, -1);
  }
  frame.scrollLeft = (Math.max(...shown) + Math.min(...shown) - room) / 2;
  frame.scrollTop = frame.scrollHeight;
}
