// One sentence, with a cursor on one of its words, and all that can be decided about it.

import { fill, h } from "../core/dom.js";
import { command, dropWaitingKeys, listen } from "../core/keyboard.js";
import { tell, warn } from "../core/notices.js";
import { direction } from "../core/wording.js";
import { Choosing } from "./choosing.js";
import { actionBar, refusalNote, savedNote } from "./controls.js";
import { doubtedWords } from "./doubts.js";
import { Draft } from "./draft.js";
import { evidence } from "./evidence.js";
import { Picture } from "./picture.js";

const NO_SUGGESTION = "There is no suggestion to accept. K keeps the word; H, L and T change it.";
// The refusals that another word's change can mend, without the line, which is in view already.
const BROKEN_TREE = /The change would (add a second root|close a cycle)\.$/;

export class Editor {
  node = h("section.editor", { tabindex: -1, "aria-label": "Sentence" });
  sentence = null;
  // The word that the sentence was opened for, or 0 for all of them.
  home = 0;
  cursor = 1;
  draft = null;
  #parts = { notes: h("div", { role: "alert" }), evidence: h("div"), bar: h("div") };

  /** `onDecided(sentence, isItemDone)` is called after each action that was saved. */
  constructor(session, signal, { onDecided, onUndo }) {
    Object.assign(this, { session, signal, onDecided, onUndo });
    this.picture = new Picture(session.source, (word) => this.#onWord(word), signal);
    this.choosing = new Choosing(this);
    const { notes, evidence, bar } = this.#parts;
    fill(this.node, h("div.sheet", this.picture.node, evidence), h("div.dock", notes, bar));
    listen(signal, (key) => this.sentence && (this.commands().get(key) || this.#hint(key)));
  }

  async open(sentence, word) {
    Object.assign(this, { sentence, home: word, draft: new Draft(sentence) });
    this.cursor = word || sentence.doubts[0]?.word || 1;
    this.choosing.close();
    await this.picture.load(sentence);
    this.render();
  }

  close() {
    this.choosing.close();
    this.sentence = null;
  }

  focus() {
    this.node.focus({ preventScroll: true });
  }

  get doubt() {
    return this.sentence.doubts.find((doubt) => doubt.word === this.cursor);
  }

  /** By key. One that cannot be done now has no function. */
  commands() {
    const { doubt, draft, cursor, home, choosing } = this;
    const forward = direction(draft.words.map((word) => word.form)) === "rtl" ? -1 : 1;
    const looking = [
      ["ArrowRight", () => this.moveTo(cursor + forward)],
      ["ArrowLeft", () => this.moveTo(cursor - forward)],
      ["w", () => this.moveTo(this.#nextDoubt())],
      ["d", () => this.picture.toggle(this.sentence).then(() => this.render())],
    ];
    if (this.session.readOnly) return new Map(looking);
    const take = (wanted, decision) => wanted && (() => this.change(cursor, wanted, decision));
    const decide = (word, decision) => draft.isEmpty && (() => this.#save([{ word, decision }]));
    const isSample = !home && this.sentence.items.length > 0;
    const discard = !draft.isEmpty && (() => this.open(this.sentence, home));
    return new Map([
      ...looking,
      ["a", take(doubt?.suggestion, "accept")],
      ...(doubt?.alternatives ?? []).map((each, index) => [`${index + 1}`, take(each, "change")]),
      ["k", () => this.change(cursor, draft.uploaded(cursor), "keep")],
      ["s", decide(isSample ? 0 : home || cursor, "skip")],
      ["c", isSample && decide(0, "keep")],
      ["h", () => choosing.head()],
      ["l", () => choosing.label()],
      ["t", this.session.review.tags.length > 0 && (() => choosing.tag())],
      ["m", () => choosing.cell("lemma")],
      ["o", draft.words[cursor - 1].xpos && (() => choosing.cell("xpos"))],
      ["e", () => choosing.feature()],
      ["r", () => this.change(cursor, { head: 0, deprel: draft.rootLabel }, "change")],
      ["x", draft.swap() && (() => choosing.swap())],
      ["Escape", discard],
      // The last thing done is the change that is still unsaved, if there is one.
      ["u", discard || this.onUndo],
    ]);
  }

  moveTo(word) {
    if (word >= 1 && word <= this.sentence.words.length) this.cursor = word;
    this.render();
  }

  /** Save it, with any change that was refused before: together they may make a tree. */
  change(word, analysis, decision) {
    this.draft.set(word, analysis, decision);
    return this.#save(this.draft.choices());
  }

  render() {
    const { notes, bar } = this.#parts;
    const hadFocus = this.node.contains(document.activeElement);
    const commands = this.commands();
    this.picture.render(this);
    fill(notes, this.draft.refusal && refusalNote(this, commands));
    fill(this.#parts.evidence, evidence(this, commands));
    if (!this.choosing.picker) fill(bar, actionBar(this, commands));
    else if (!this.choosing.picker.node.isConnected) fill(bar, this.choosing.picker.node);
    if (hadFocus && !this.node.contains(document.activeElement)) this.focus();
  }

  #hint(key) {
    return key === "a" && !this.session.readOnly && (() => tell(NO_SUGGESTION));
  }

  #nextDoubt() {
    const words = doubtedWords(this.sentence).sort((a, b) => a - b);
    return words.find((word) => word > this.cursor) ?? words[0];
  }

  #onWord(word) {
    command(() => (this.choosing.picker ? this.choosing.point(word) : this.moveTo(word)))();
  }

  async #save(words) {
    const { sentence, version } = this.sentence;
    let outcome;
    try {
      const content = { sentences: [{ sentence, version, words }] };
      outcome = await this.session.act(content, { sentence, word: this.home });
    } catch (error) {
      return this.#refused(error);
    }
    const [saved] = outcome.sentences;
    const [isItemDone, { cursor }] = [words.some((each) => each.word === this.home), this];
    tell(savedNote(saved, words));
    Object.assign(this, { sentence: saved, draft: new Draft(saved), cursor: this.home || cursor });
    await this.picture.load(saved);
    this.render();
    await this.onDecided?.(saved, isItemDone);
  }

  async #refused(error) {
    const broken = error.status === 422 && BROKEN_TREE.exec(error.message);
    if (broken) {
      this.draft.refusal = broken[0];
      tell();
      if (!this.draft.swap()) dropWaitingKeys();
      return this.render();
    }
    const isOutdated = error.status === 409;
    const now = isOutdated ? await this.session.source.sentence(this.sentence.sentence) : null;
    await this.open(now ?? this.sentence, this.home);
    if (now) {
      await this.onDecided?.(now, false);
      this.session.showProgress((await this.session.source.show()).progress);
    }
    dropWaitingKeys();
    tell();
    warn(error.message);
  }
}
