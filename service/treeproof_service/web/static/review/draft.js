// Changes to a sentence that are not saved yet, because alone they would break its tree.

import { CELLS } from "../core/wording.js";

export class Draft {
  // Why the service did not take them.
  refusal = null;
  #changes = new Map();
  #saved;

  constructor({ words }) {
    this.#saved = words;
    this.words = words;
    this.rootLabel = words.find((word) => !word.head).deprel;
  }

  get isEmpty() {
    return this.#changes.size === 0;
  }

  has(word) {
    return this.#changes.has(word);
  }

  uploaded(word) {
    const saved = this.#saved[word - 1];
    return saved.uploaded ?? saved;
  }

  set(word, analysis, decision) {
    const changed = { ...this.words[word - 1], head: analysis.head, deprel: analysis.deprel };
    for (const cell of Object.keys(CELLS)) changed[cell] = analysis[cell] ?? changed[cell];
    this.words = this.words.with(word - 1, changed);
    this.#changes.set(word, decision);
  }

  /** As an action takes them. */
  choices() {
    return Array.from(this.#changes, ([word, decision]) => {
      if (decision === "keep") return { word, decision };
      const [now, saved] = [this.words[word - 1], this.#saved[word - 1]];
      const revision = { head: now.head, deprel: now.deprel };
      for (const cell of Object.keys(CELLS)) {
        if (now[cell] !== saved[cell]) revision[cell] = now[cell];
      }
      return { word, decision, revision };
    });
  }

  /**
   * The usual way to mend one refused change: two words change places. Either the new root takes
   * the old one under it, or the new head takes over the arc of the word that it now governs.
   */
  swap() {
    if (this.#changes.size !== 1 || !this.refusal) return null;
    const [word] = this.#changes.keys();
    const [{ head }, former] = [this.words[word - 1], this.#saved[word - 1]];
    let above = head || word;
    while (head ? above && above !== word : this.#saved[above - 1].head) {
      above = this.#saved[above - 1].head;
    }
    if (!head) return above === word ? null : { rising: word, sinking: above };
    return above === word && head !== word ? { rising: head, sinking: word, former } : null;
  }
}
