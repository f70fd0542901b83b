// One sentence, with a cursor on one of its words, and all that can be decided about it.

import { fill, h } from "../core/dom.js";
import { command, dropWaitingKeys, listen } from "../core/keyboard.js";
import { tell, warn } from "../core/notices.js";
import { CELLS, direction } from "../core/wording.js";
import { Choosing } from "./choosing.js";
import { actionBar, savedNote, standsNote, unsavedNote } from "./controls.js";
import { decisionOn, described, questionsAbout } from "./decisions.js";
import { doubtedWords } from "./doubts.js";
import { Draft } from "./draft.js";
import { evidence } from "./evidence.js";
import { Picture } from "./picture.js";

const NO_SUGGESTION =
  "There is no suggestion to accept. K keeps the word as it is; H, L and T change it.";
const UNSAVED = "Your change is not saved yet. Settle it below, or discard it with Escape.";
const DROPPED = "You left a sentence with a change that was not saved. The change is discarded.";
// The refusals that another word's change can mend, without the line, which is in view already.
const BROKEN_TREE = /The change would (add a second root|close a cycle)\./;

export class Editor {
  node = h("section.editor", { tabindex: -1, "aria-label": "Sentence" });
  sentence = null;
  // The word that the sentence was opened for, or 0 for all of them.
  home = 0;
  cursor = 1;
  draft = null;
  // Of the item in the queue, if there is one.
  rank;
  #parts = { notes: h("div", { role: "alert" }), evidence: h("div"), bar: h("div") };

  /** `onDecided(sentence, isItemDone)` is called after each action that was saved. */
  constructor(session, signal, { onDecided, onUndo }) {
    Object.assign(this, { session, signal, onDecided, onUndo });
    this.picture = new Picture(this, (word, event) => this.#onWord(word, event), signal);
    this.choosing = new Choosing(this);
    const { notes, evidence, bar } = this.#parts;
    fill(this.node, h("div.sheet", this.picture.node, evidence), h("div.dock", notes, bar));
    listen(signal, (key) => this.sentence && (this.commands().get(key) || this.#hint(key)));
    session.claims.addEventListener("change", () => this.sentence && this.picture.showSource());
    this.#guardDraft(signal);
  }

  async open(sentence, home, cursor = home) {
    Object.assign(this, { sentence, home, draft: new Draft(sentence) });
    this.cursor = cursor || sentence.doubts[0]?.word || 1;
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

  /** It may not while a change is unsaved, and then says so. */
  mayLeave() {
    if (!this.#hasUnsaved) return true;
    dropWaitingKeys();
    tell(UNSAVED);
    return false;
  }

  get doubt() {
    return this.sentence.doubts.find((doubt) => doubt.word === this.cursor);
  }

  /** 1 if the next word is to the right, and -1 if it is to the left. */
  get forward() {
    return direction(this.sentence.words.map((word) => word.form)) === "rtl" ? -1 : 1;
  }

  /** Whether the decision on a word is someone else's, and this user has not agreed yet. */
  canAgree(word) {
    const decision = decisionOn(this.sentence, word);
    return decision && ![decision, ...decision.agreed].some((each) => this.session.isOwn(each));
  }

  /** By key. One that cannot be done now has no function. */
  commands() {
    const { doubt, draft, cursor, home, choosing, forward, sentence } = this;
    const looking = [
      ["ArrowRight", () => this.moveTo(cursor + forward)],
      ["ArrowLeft", () => this.moveTo(cursor - forward)],
      ["w", () => this.moveTo(this.#nextDoubt())],
      ["d", () => this.picture.toggleDiagram(sentence).then(() => this.render())],
      ["v", () => this.picture.toggleFolding()],
    ];
    if (this.session.readOnly) return new Map(looking);
    const take = (wanted, decision) => wanted && (() => this.change(cursor, wanted, decision));
    const isSample = !home && sentence.items.length > 0;
    const discard = !draft.isEmpty && (() => this.open(sentence, home, cursor));
    const canKeep = draft.isEmpty || draft.isOnlyAbout(cursor);
    const canConfirm = !draft.isEmpty && !draft.refusal?.breaksTree;
    return new Map([
      ...looking,
      ["a", take(doubt?.suggestion, "accept")],
      ...(doubt?.alternatives ?? []).map((each, index) => [`${index + 1}`, take(each, "change")]),
      ["k", canKeep && (() => this.#leaveAsItIs(cursor, "keep"))],
      ["z", take(sentence.words[cursor - 1].uploaded, "keep")],
      ["s", draft.isEmpty && (() => this.#leaveAsItIs(isSample ? 0 : home || cursor, "skip"))],
      ["c", isSample && draft.isEmpty && (() => this.#leaveAsItIs(0, "keep"))],
      ["h", () => choosing.head()],
      ["l", () => choosing.label()],
      ["t", this.session.review.tags.length > 0 && (() => choosing.tag())],
      ["m", () => choosing.cell("lemma")],
      ["o", draft.words[cursor - 1].xpos && (() => choosing.cell("xpos"))],
      ["e", () => choosing.feature()],
      ["r", () => this.change(cursor, { head: 0, deprel: draft.rootLabel }, "change")],
      ["x", draft.swap() && (() => choosing.swap())],
      ["y", canConfirm && (() => this.#confirm())],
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
    const { draft, sentence } = this;
    draft.set(word, analysis, decision);
    const isSame = (cell) => draft.words[word - 1][cell] === sentence.words[word - 1][cell];
    const changesNothing = ["head", "deprel", ...Object.keys(CELLS)].every(isSame);
    return changesNothing && draft.isOnlyAbout(word)
      ? this.#leaveAsItIs(word, "keep")
      : this.#submit();
  }

  render() {
    const { notes, bar } = this.#parts;
    const hadFocus = this.node.contains(document.activeElement);
    const commands = this.commands();
    fill(notes, !this.draft.isEmpty && !this.choosing.picker && unsavedNote(this, commands));
    fill(this.#parts.evidence, evidence(this, commands));
    if (!this.choosing.picker) fill(bar, actionBar(this, commands));
    else if (!this.choosing.picker.node.isConnected) fill(bar, this.choosing.picker.node);
    // The tree comes last, because it gets the room that the rest leaves.
    this.picture.render();
    if (hadFocus && !this.node.contains(document.activeElement)) this.focus();
  }

  get #hasUnsaved() {
    return Boolean(this.sentence && (this.draft.refusal || this.draft.questions.length));
  }

  #guardDraft(signal) {
    const stay = (event) =>
      event.target.closest?.("a[href]") && !this.mayLeave() && event.preventDefault();
    document.addEventListener("click", stay, { signal });
    window.addEventListener("beforeunload", (event) => this.#hasUnsaved && event.preventDefault(), {
      signal,
    });
    // The browser's own Back button cannot be stopped.
    signal.addEventListener("abort", () => this.#hasUnsaved && queueMicrotask(() => warn(DROPPED)));
  }

  #hint(key) {
    if (this.session.readOnly) return null;
    if (key === "a") return () => tell(NO_SUGGESTION);
    return ["k", "s", "c"].includes(key) && this.#hasUnsaved && (() => this.mayLeave());
  }

  #nextDoubt() {
    const words = doubtedWords(this.sentence).sort((a, b) => a - b);
    return words.find((word) => word > this.cursor) ?? words[0];
  }

  #onWord(word, event) {
    const work = () => (this.choosing.picker ? this.choosing.point(word) : this.moveTo(word));
    command(work)(event);
  }

  /** Keep or skip a word. A decision that stands on it is never replaced by that. */
  async #leaveAsItIs(word, wanted) {
    const { sentence, home } = this;
    this.draft = new Draft(sentence);
    const standing = decisionOn(sentence, word);
    if (!standing || (wanted === "keep" && this.canAgree(word))) {
      this.draft.mark(word, standing ? "agree" : wanted);
      return this.#submit();
    }
    tell(standsNote(sentence, standing));
    this.render();
    await this.onDecided?.(sentence, word === home);
  }

  #confirm() {
    const [question] = this.draft.questions;
    if (question) this.draft.confirmed.add(question.id);
    question?.onConfirmed?.();
    return this.#submit();
  }

  #ask(refusal) {
    const { draft, sentence, session } = this;
    const questions = questionsAbout(draft.choices(), sentence, session);
    Object.assign(draft, {
      refusal,
      questions: questions.filter(({ id }) => !draft.confirmed.has(id)),
    });
  }

  async #submit() {
    this.#ask(null);
    if (this.draft.questions.length) return this.#hold();
    const [{ sentence, version }, words] = [this.sentence, this.draft.choices()];
    const { home, cursor, rank } = this;
    const word = words.some((each) => each.word === cursor) ? cursor : words[0].word;
    const own = words.filter((each) => each.word === word);
    const ranks = [rank, this.sentence.items.find((item) => item.word === word)?.rank];
    const where = { sentence, word, home, ranks, ...described(this.sentence, own) };
    let outcome;
    try {
      outcome = await this.session.act({ sentences: [{ sentence, version, words }] }, where);
    } catch (error) {
      return this.#refused(error);
    }
    const [saved] = outcome.sentences;
    tell(savedNote(saved, words, this.sentence));
    await this.open(saved, home, cursor);
    await this.onDecided?.(
      saved,
      words.some((each) => each.word === home),
    );
  }

  #hold() {
    tell();
    if (!this.draft.swap()) dropWaitingKeys();
    this.render();
  }

  async #refused({ status, message }) {
    const broken = BROKEN_TREE.exec(message);
    if (status === 409) {
      const now = await this.session.source.sentence(this.sentence.sentence);
      Object.assign(this, { sentence: now, draft: this.draft.rebased(now) });
      await this.picture.load(now);
      await this.onDecided?.(now, false);
      this.session.showProgress((await this.session.source.show()).progress);
    } else if (status === 422 && !broken) {
      this.draft = new Draft(this.sentence);
    }
    if (this.draft.isEmpty) warn(message);
    else
      this.#ask({
        text: broken?.[0] ?? message,
        breaksTree: Boolean(broken),
        isConflict: status === 409,
      });
    this.#hold();
  }
}
