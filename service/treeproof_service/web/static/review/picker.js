// A field with a list of options that narrows as one types.

import { button, fill, h, reveal, said } from "../core/dom.js";
import { command, listen } from "../core/keyboard.js";

export class Picker {
  #closing = new AbortController();
  #list = h("ul.options", {
    id: "options",
    role: "listbox",
    "aria-label": "Options",
    tabindex: -1,
  });
  #shown = [];
  #index = 0;

  /**
   * Options are {value, text, number}. If it `isOpenEnded`, what is typed is an option too.
   * With a `forward` of -1, the options run from right to left, as their sentence does.
   */
  constructor(title, settings, signal) {
    this.settings = settings;
    if (settings.forward < 0) this.#list.dir = "rtl";
    this.input = h("input", {
      role: "combobox",
      "aria-expanded": "true",
      "aria-controls": "options",
      "aria-autocomplete": "list",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      dir: "auto",
      placeholder: settings.hint,
      oninput: () => this.#narrow(),
      onkeydown: (event) => {
        const work = !event.isComposing && this.#commandFor(event.key);
        if (!work) return;
        event.preventDefault();
        event.stopPropagation();
        command(work)();
      },
    });
    const choose = button("Choose", command(this.#commandFor("Enter")), {
      key: "Enter",
      kind: "primary",
    });
    const cancel = button("Cancel", settings.onCancel, { key: "Escape" });
    const label = h("label", h("b", title), this.input);
    this.node = h("div.picker", this.#list, h("div.row", label, choose, cancel));
    const typed = (key) => (key.length === 1 || key === "Backspace") && (() => this.#type(key));
    const until = AbortSignal.any([signal, this.#closing.signal]);
    listen(until, (key) => this.#commandFor(key) || typed(key), { typing: true });
    // A click on a word or an option must leave the keys with the field.
    const refocus = () => this.input.focus({ preventScroll: true });
    document.addEventListener("click", refocus, { signal: until });
  }

  start() {
    this.input.value = this.settings.text ?? "";
    this.#narrow();
    this.input.focus({ preventScroll: true });
    this.input.select();
  }

  close() {
    this.#closing.abort();
  }

  #type(key) {
    const { selectionStart, selectionEnd } = this.input;
    const value = selectionEnd > selectionStart ? "" : this.input.value;
    this.input.value = key === "Backspace" ? value.slice(0, -1) : value + key;
    this.#narrow();
  }

  #commandFor(key) {
    const { onPick, onCancel, forward = 1 } = this.settings;
    const move = (by) => () =>
      this.#view((this.#index + by + this.#shown.length) % this.#shown.length);
    const isBlank = !this.input.value;
    return new Map([
      ["ArrowDown", move(1)],
      ["ArrowUp", move(-1)],
      ["ArrowRight", isBlank && move(forward)],
      ["ArrowLeft", isBlank && move(-forward)],
      ["Enter", () => this.#shown[this.#index] && onPick(this.#shown[this.#index].value)],
      ["Escape", onCancel],
    ]).get(key);
  }

  #narrow() {
    const { options, first, isOpenEnded, onPick } = this.settings;
    const typed = this.input.value.trim();
    this.#shown = matching(options, typed.toLowerCase());
    if (isOpenEnded && typed && !options.some(({ text }) => text === typed)) {
      this.#shown.push({ value: typed, text: typed, isNew: true });
    }
    const line = ({ value, text, number, isNew }, index) =>
      h(
        "li",
        { id: `option-${index}`, role: "option", onclick: command(() => onPick(value)) },
        number !== undefined && h("small", `${number}`),
        isNew && h("small", "new"),
        said(text),
      );
    fill(this.#list, this.#shown.map(line));
    this.#view(
      typed
        ? 0
        : Math.max(
            0,
            this.#shown.findIndex(({ value }) => value === first),
          ),
    );
  }

  #view(index) {
    this.#index = index;
    this.settings.onView(this.#shown[index]?.value);
    for (const [each, line] of [...this.#list.children].entries()) {
      line.ariaSelected = `${each === index}`;
    }
    const line = this.#list.children[index];
    this.input.setAttribute("aria-activedescendant", line?.id ?? "");
    if (line) reveal(line, this.#list);
  }
}

/** The best first: by its number, the same text, the same start, and anywhere in it. */
function matching(options, typed) {
  const closeness = ({ text, number }) => {
    const lower = text.toLowerCase();
    const tests = [`${number}` === typed, lower === typed, lower.startsWith(typed)];
    return [...tests, lower.includes(typed)].indexOf(true);
  };
  const found = options.filter((option) => closeness(option) >= 0);
  return typed ? found.sort((a, b) => closeness(a) - closeness(b)) : found;
}
