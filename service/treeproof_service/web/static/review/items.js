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

  /** The next that the filter still asks for. Open items that were passed over come last. */
  async nextToDo(from) {
    const { status } = this.filters;
    let item = await this.neighbour(1, from);
    while (item && status && item.status !== status) item = await this.neighbour(1, item);
    if (item || status !== "open") return item;
    const { items } = await this.#fetch({ limit: 1 });
    return items.length ? this.start() : null;
  }

  /** The item of this word, or else any of its sentence. */
  find(sentence, word) {
    const own = this.#items.filter((item) => item.sentence === sentence);
    return own.find((item) => item.word === word) ?? own[0];
  }

  /** Take over the statuses that a sentence has now. */
  update(sentence) {
    for (const { rank, status } of sentence.items) {
      const item = this.#items.find((each) => each.rank === rank);
      if (!item || item.status === status) continue;
      this.#count += (status === this.filters.status) - (item.status === this.filters.status);
      item.status = status;
      this.#redraw(item);
    }
    fill(this.total, counted(this.#count, "item"));
  }

  select(item) {
    const former = this.current;
    this.current = item;
    for (const each of [former, item]) if (this.#items.includes(each)) this.#redraw(each);
    if (item) requestAnimationFrame(() => reveal(this.#lines.get(item), this.node));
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
    const content = [
      h("span.mark", { title: item.status }, MARKS[item.status] ?? `${item.rank}`),
      h("span.what", h("b", said(item.form)), item.word > 0 && h("small", changeOf(item))),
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

function changeOf({ deprel, suggestion, change }) {
  const rest = {
    label: [" → ", said(suggestion?.deprel)],
    both: [" → ", said(suggestion?.deprel), ", new head"],
    head: ", new head",
    tag: [", tag → ", said(suggestion?.tag)],
    feats: ", new features",
    lemma: [", lemma → ", said(suggestion?.lemma)],
    xpos: [", XPOS → ", said(suggestion?.xpos)],
  };
  return [said(deprel), rest[change]];
}
