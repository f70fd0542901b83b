// The part of the queue around the present item. It never holds more than a few pages.

import { button, fill, h, reveal, said } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import { counted, percent } from "../core/wording.js";

const PAGE = 30;
const MOST_HELD = 3 * PAGE;
const MARKS = { corrected: "✓", kept: "=", skipped: "»" };

export class ItemList {
  node = h("ol.items");
  total = h("span");
  current = null;
  #items = [];
  #lines = new WeakMap();
  #hasMore = false;
  #count = 0;

  constructor(session, filters, onChoice) {
    Object.assign(this, { session, filters, onChoice });
    session.claims.addEventListener("change", () => {
      for (const item of this.#items) this.#redraw(item);
    });
  }

  /** The first item from this rank on, or else the very first. */
  async start(rank = 0) {
    this.#items = [];
    await this.#extend({ after: Math.max(0, rank - 1) });
    return this.#items[0] ?? (rank ? this.start() : null);
  }

  async neighbour(by, from = this.current) {
    if (!from) return this.#items.at(-1);
    if (!this.#items[this.#items.indexOf(from) + by]) {
      await this.#extend(by > 0 ? { after: from.rank } : { before: from.rank });
    }
    return this.#items[this.#items.indexOf(from) + by];
  }

  /** The items from this one on that the filter still asks for. */
  async *toDoFrom(first) {
    const { status } = this.filters;
    for (let item = first; item; item = await this.neighbour(1, item)) {
      if (!status || item.status === status) yield item;
    }
  }

  /** Open items that were passed over come last. */
  async *toDoAfter(from) {
    yield* this.toDoFrom(await this.neighbour(1, from));
    if (this.filters.status !== "open") return;
    const { items } = await this.#fetch({ limit: 1 });
    if (items.length) yield* this.toDoFrom(await this.start());
  }

  find(rank) {
    return this.#items.find((item) => item.rank === rank);
  }

  /** Take over what a sentence's items have come to. */
  update(sentence) {
    for (const { rank, status, author, chosen, chosen_change } of sentence.items) {
      const item = this.find(rank);
      if (!item) continue;
      this.#count += (status === this.filters.status) - (item.status === this.filters.status);
      Object.assign(item, { status, author, chosen, chosen_change });
      this.#redraw(item);
    }
    fill(this.total, counted(this.#count, "item"));
  }

  select(item) {
    const former = this.current;
    this.current = item;
    for (const each of [former, item]) if (this.#items.includes(each)) this.#redraw(each);
    if (this.#items.includes(item))
      requestAnimationFrame(() => reveal(this.#lines.get(item), this.node));
  }

  async #fetch(range) {
    const page = await this.session.source.items({ ...this.filters, limit: PAGE, ...range });
    this.session.showProgress(page.progress);
    this.#count = page.total;
    fill(this.total, counted(page.total, "item"));
    return page;
  }

  async #extend(range) {
    const { items } = await this.#fetch(range);
    const all = range.before ? [...items, ...this.#items] : [...this.#items, ...items];
    this.#items = range.before ? all.slice(0, MOST_HELD) : all.slice(-MOST_HELD);
    this.#hasMore = range.before ? this.#hasMore || all.length > MOST_HELD : items.length === PAGE;
    const more = command(async () => {
      const next = await this.neighbour(1, this.#items.at(-1));
      if (!this.#items.includes(this.current) && next) this.onChoice(next);
    });
    fill(
      this.node,
      this.#items.map((item) => this.#lines.get(item) ?? this.#line(item)),
      this.#hasMore && h("li.more", button("Show more", more, { kind: "quiet" })),
    );
  }

  #redraw(item) {
    const old = this.#lines.get(item);
    const hadFocus = old.contains(document.activeElement);
    old.replaceWith(this.#line(item));
    if (hadFocus) this.#lines.get(item).firstChild.focus({ preventScroll: true });
  }

  #line(item) {
    const isCurrent = item === this.current;
    const [colleague] = this.session.claims.at(item);
    const content = [
      h("span.mark", { title: item.status }, MARKS[item.status] ?? `${item.rank}`),
      h("span.what", h("b", said(item.form)), h("small", summaryOf(item))),
      colleague &&
        h("span.colleague", { title: `${colleague} is on this sentence` }, said(colleague)),
      h("span.chance", percent(item.probability)),
    ];
    const attributes = { "aria-current": isCurrent && "true", tabindex: isCurrent ? 0 : -1 };
    const line = h(
      "li",
      { class: item.status },
      button(content, () => this.onChoice(item), attributes),
    );
    this.#lines.set(item, line);
    return line;
  }
}

/** For an item that is decided, it says what was chosen, and otherwise what is suggested. */
function summaryOf({ status, word, deprel, author, suggestion, change, chosen, chosen_change }) {
  const by = author && [word > 0 && " · ", said(author)];
  if (!word) return by;
  if (status === "kept") return [said(deprel), ", kept", by];
  return [
    said(deprel),
    chosen ? changeOf(chosen, chosen_change) : changeOf(suggestion, change),
    by,
  ];
}

function changeOf(analysis, change) {
  return {
    label: [" → ", said(analysis?.deprel)],
    both: [" → ", said(analysis?.deprel), ", new head"],
    head: ", new head",
    tag: [", tag → ", said(analysis?.tag)],
    feats: ", new features",
    lemma: [", lemma → ", said(analysis?.lemma)],
    xpos: [", XPOS → ", said(analysis?.xpos)],
  }[change];
}
