// Decisions on a sentence that are not saved yet: they were refused, or wait to be confirmed.

import { CELLS } from "../core/wording.js";

export class Draft {
  // Why the service did not take them: {text, breaksTree}.
  refusal = null;
  // What the user must confirm, and the ids of what they have confirmed already.
  questions = [];
  confirmed = new Set();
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

  isOnlyAbout(word) {
    return this.#changes.size === 1 && this.has(word);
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

  /** For a decision that changes no cell. */
  mark(word, decision) {
    this.#changes.set(word, decision);
  }

  /** The same changes on a newer state of the sentence. To agree or to check, one must see it. */
  rebased(sentence) {
    const draft = new Draft(sentence);
    for (const { word, decision, revision } of this.choices()) {
      if (!word || ["agree", "skip"].includes(decision)) continue;
      draft.set(
        word,
        revision ? this.#onto(draft, word, revision) : draft.uploaded(word),
        decision,
      );
    }
    return draft;
  }

  /** A revision always names a head and a label. Only those that it changes are carried over. */
  #onto(draft, word, revision) {
    const [saved, newer] = [this.#saved[word - 1], draft.words[word - 1]];
    const cell = (name) => (revision[name] === saved[name] ? newer : revision)[name];
    return { ...revision, head: cell("head"), deprel: cell("deprel") };
  }

  /** As an action takes them. */
  choices() {
    return Array.from(this.#changes, ([word, decision]) => {
      if (["keep", "skip", "agree"].includes(decision)) return { word, decision };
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
    if (this.#changes.size !== 1 || !this.refusal?.breaksTree) return null;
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
