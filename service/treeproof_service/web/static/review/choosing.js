// Choosing another head, label, tag, lemma or feature for the word under the cursor.

import { h, said } from "../core/dom.js";
import { CELLS, featuresIn } from "../core/wording.js";
import { Picker } from "./picker.js";

export class Choosing {
  picker = null;
  // The arc that would come of the option in view: {word, head, deprel}.
  preview = null;
  #onPoint = null;

  constructor(editor) {
    this.editor = editor;
  }

  /** The label is asked for next, since it often changes with the head. */
  head() {
    const { cursor, draft } = this.editor;
    const word = draft.words[cursor - 1];
    const options = draft.words
      .filter(({ id }) => id !== cursor)
      .map(({ id, form }) => ({ value: id, text: form, number: id }));
    const deprel = (head) => (head ? word.deprel : draft.rootLabel);
    const choose = (head) =>
      head ? this.label(cursor, head) : this.#change(cursor, { head, deprel: deprel(head) });
    this.#open(["Head of ", said(word.form)], {
      hint: "Type a word or its number, or click it.",
      options: [{ value: 0, text: "root", number: 0 }, ...options],
      first: word.head,
      forward: this.editor.forward,
      onView: (head) => ({ word: cursor, head, deprel: deprel(head) }),
      onPick: choose,
    });
    this.#onPoint = (head) => head !== cursor && choose(head);
  }

  label(id = this.editor.cursor, head = this.editor.draft.words[id - 1].head, first = undefined) {
    const { draft, sentence, session } = this.editor;
    const [word, doubt] = [draft.words[id - 1], sentence.doubts.find((each) => each.word === id)];
    const guess = [doubt?.suggestion, ...(doubt?.alternatives ?? [])].find(
      (each) => each?.head === head && head !== word.head,
    );
    const labels = session.review.labels.filter((each) => !head || each !== draft.rootLabel);
    this.#open(["Label of ", said(word.form)], {
      hint: "Type a label.",
      options: labels.map((value) => ({ value, text: value })),
      first: first ?? guess?.deprel ?? word.deprel,
      isOpenEnded: true,
      onView: (deprel) => ({ word: id, head, deprel }),
      onPick: (deprel) => this.#change(id, { head, deprel }),
    });
  }

  tag() {
    const { cursor, draft, session } = this.editor;
    const word = draft.words[cursor - 1];
    this.#open(["Tag of ", said(word.form)], {
      hint: "Type a tag.",
      options: session.review.tags.map((value) => ({ value, text: value })),
      first: word.tag,
      isOpenEnded: true,
      onView: () => null,
      onPick: (tag) => this.#change(cursor, { ...word, tag }),
    });
  }

  /** The lemma or the XPOS. The field starts with the present one. */
  cell(name) {
    const { cursor, draft } = this.editor;
    const word = draft.words[cursor - 1];
    this.#open([`${name === "lemma" ? "Lemma" : CELLS[name]} of `, said(word.form)], {
      hint: `Type the ${CELLS[name]}.`,
      options: [],
      text: word[name] === "_" ? "" : word[name],
      isOpenEnded: true,
      onView: () => null,
      onPick: (value) => this.#change(cursor, { ...word, [name]: value }),
    });
  }

  /** One feature is set or dropped at a time. The others stay. */
  feature() {
    const { cursor, draft, session } = this.editor;
    const word = draft.words[cursor - 1];
    const name = (feature) => feature.split("=")[0];
    const present = featuresIn(word.feats);
    const known = session.review.features ?? draft.words.flatMap((each) => featuresIn(each.feats));
    const isRival = (each) => present.some((own) => name(own) === name(each));
    const others = [...new Set(known)].filter((each) => !present.includes(each));
    const choices = [
      ...others.filter(isRival),
      ...present.map((each) => `no ${name(each)}`),
      ...others.filter((each) => !isRival(each)),
    ];
    const cellWith = (choice) => {
      const isDropped = choice.startsWith("no ");
      const wanted = isDropped ? [] : choice.split("|");
      const gone = isDropped ? [choice.slice(3)] : wanted.map(name);
      const all = [...present.filter((each) => !gone.includes(name(each))), ...wanted];
      return all.sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1)).join("|") || "_";
    };
    this.#open(["Feature of ", said(word.form), " ", h("small", said(present.join(" ")))], {
      hint: "Type a feature, such as Case=Dat or no Case.",
      options: choices.map((value) => ({ value, text: value })),
      isOpenEnded: true,
      onView: () => null,
      onPick: (choice) => this.#change(cursor, { ...word, feats: cellWith(choice) }),
    });
  }

  /** The word that sinks needs a label. Most often it is the one that the other gives up. */
  swap() {
    const { draft, sentence } = this.editor;
    const { rising, sinking, former } = draft.swap();
    const { deprel } = draft.words[sinking - 1];
    if (!former) return this.label(sinking, rising, sentence.words[rising - 1].deprel);
    const analysis = { head: former.head, deprel: former.deprel };
    // Its label was chosen with its head.
    if (deprel !== draft.rootLabel) return this.#change(rising, analysis);
    draft.set(rising, analysis, "change");
    return this.label(sinking, rising, sentence.words[rising - 1].deprel);
  }

  /** A click on a word. */
  point(word) {
    return this.#onPoint?.(word);
  }

  close() {
    this.picker?.close();
    this.picker = this.preview = this.#onPoint = null;
  }

  #change(word, analysis) {
    this.#leave();
    return this.editor.change(word, analysis, "change");
  }

  #leave() {
    this.close();
    this.editor.render();
    this.editor.focus();
  }

  #open(title, { onView, ...settings }) {
    this.close();
    const view = (value) => {
      this.preview = value === undefined ? null : onView(value);
      this.editor.render();
    };
    const onCancel = () => this.#leave();
    this.picker = new Picker(title, { ...settings, onView: view, onCancel }, this.editor.signal);
    this.picker.start();
  }
}
