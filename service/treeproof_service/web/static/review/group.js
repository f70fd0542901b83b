// One consistency group: its phrases, and verdicts on all of them or on one.

import { button, fill, h, said } from "../core/dom.js";
import { command, dropWaitingKeys, listen } from "../core/keyboard.js";
import { tell, warn } from "../core/notices.js";
import { counted, number } from "../core/wording.js";
import { buttonOf } from "./controls.js";
import { phraseCard, VERDICTS, verdictBadge } from "./phrase.js";
import { confirmPreview } from "./preview.js";

const SIDES = ["first", "second"];
const NO_VARIANT =
  "Say first which variant is right, with 1 or 2. A then gives it to every instance.";
const NOT_EDITED = "Penn trees are not edited here. Their verdicts go into the log.";

export class GroupPane {
  #sheet = h("div.sheet", { tabindex: 0, role: "group", "aria-label": "Phrases" });
  #dock = h("div.dock");
  node = h("div.pane", h("div.editor", this.#sheet, this.#dock));
  group = null;
  // The number of the phrase that a verdict is for, or 0 for the whole group.
  #scope = 0;
  #pages = [];

  constructor(session, signal, { onHeading, onUndo }) {
    Object.assign(this, { session, onHeading, onUndo });
    listen(signal, (key) => this.group && (this.#commands().get(key) || this.#hint(key)));
  }

  async open(id) {
    const isSame = id === this.group?.id;
    const numbers = isSame ? this.#pages.map((_, index) => index + 1) : [1];
    this.#pages = await Promise.all(numbers.map((page) => this.session.source.group(id, page)));
    this.group = this.#pages[0].group;
    this.onHeading(this.group);
    if (!isSame) [this.#scope, this.#sheet.scrollTop] = [0, 0];
    this.#render();
  }

  get #phrases() {
    return this.#pages.flatMap((page) => page.phrases);
  }

  #commands() {
    const moving = [
      ["ArrowRight", () => this.#moveTo(this.#scope + 1)],
      ["ArrowLeft", () => this.#moveTo(this.#scope - 1)],
    ];
    if (this.session.readOnly) return new Map(moving);
    const own = (this.#phrases[this.#scope - 1] ?? this.group).verdict?.verdict;
    const judge = (verdict) => () => this.#save(own === verdict ? "open" : verdict);
    const right = own ?? this.group.verdict?.verdict;
    const canApply = this.session.review.trees !== "penn" && SIDES.includes(right);
    return new Map([
      ...moving,
      ...VERDICTS.map(({ key, verdict }) => [key.toLowerCase(), judge(verdict)]),
      ["a", canApply && (() => this.#apply(right))],
    ]);
  }

  #hint(key) {
    const { readOnly, review } = this.session;
    const text = review.trees === "penn" ? NOT_EDITED : NO_VARIANT;
    return key === "a" && !readOnly && (() => tell(text));
  }

  async #extend() {
    this.#pages.push(await this.session.source.group(this.group.id, this.#pages.length + 1));
    this.#render();
  }

  async #moveTo(scope) {
    if (scope < 0 || scope > this.group.phrases) return;
    if (scope > this.#phrases.length) await this.#extend();
    this.#scope = scope;
    this.#render();
    this.#sheet.querySelector(".chosen").scrollIntoView({ block: "nearest" });
  }

  async #save(verdict, sentences = []) {
    const { id, version } = this.group;
    const groups = [{ group: id, version, verdict, phrase: this.#scope || undefined }];
    try {
      await this.session.act({ groups, sentences }, { group: id });
      if (sentences.length)
        tell(`Changed ${counted(sentences.length, "sentence")}. U undoes it all.`);
      else tell(verdict === "open" ? "The verdict is taken back." : "The verdict is saved.");
    } catch (error) {
      dropWaitingKeys();
      warn(error.message);
    }
    await this.open(id);
  }

  async #apply(variant) {
    const preview = await this.session.source.preview(this.group.id, {
      variant,
      phrase: this.#scope,
    });
    if (await confirmPreview(preview, this.session)) await this.#save(variant, preview.sentences);
  }

  #render() {
    const { group, session } = this;
    const choose = (scope) => (event) => {
      if (!event.target.closest("a, summary") && scope !== this.#scope) {
        command(() => this.#moveTo(scope))();
      }
    };
    const card = (scope, content) =>
      h(
        "section.card.phrase",
        { class: scope === this.#scope && "chosen", onclick: choose(scope) },
        content,
      );
    const more = command(() => this.#extend());
    fill(
      this.#sheet,
      card(0, overview(group, session)),
      this.#phrases.map((phrase) => card(phrase.number, phraseCard(phrase, group, session))),
      this.#pages.at(-1).more && button("Show more phrases", more),
    );
    fill(this.#dock, !session.readOnly && this.#actions());
  }

  #actions() {
    const keyed = buttonOf(this.#commands());
    const phrase = this.#phrases[this.#scope - 1];
    const own = (phrase ?? this.group).verdict?.verdict;
    const judge = ({ key, verdict, text }) =>
      keyed(text, key, null, { "aria-pressed": `${own === verdict}` });
    const title = "Choose the first or the second, and then give it to every instance.";
    return h(
      "div.actions",
      h("p.scope", "For ", h("b", phrase ? said(phrase.text) : "the whole group")),
      h("div.row", VERDICTS.map(judge)),
      h(
        "div.row",
        this.session.review.trees !== "penn" && keyed("Apply…", "A", "primary", { title }),
        button("Undo", command(this.onUndo), { key: "U", kind: "quiet" }),
      ),
    );
  }
}

function overview(group, { review, base, readOnly }) {
  const what = group.check === "internal" ? "two analyses" : "two labels";
  const side = (pattern, index) =>
    h(
      "div.variant",
      { class: group.verdict?.verdict === SIDES[index] && "right" },
      h("h3", index ? "Second" : "First", h("span.count", number(group.counts[index]))),
      h("code.pattern", said(pattern)),
    );
  const queue = review.mode !== "consistency" && `${base}/queue?status=all&group=${group.id}`;
  return [
    h("h2", `${counted(group.phrases, "phrase")} with ${what}`, verdictBadge(group.verdict)),
    h("div.variants", group.patterns.map(side)),
    h(
      "p.note",
      `Group ${group.id}. `,
      !readOnly && "A verdict is for all its phrases; → or a click chooses one. ",
      queue && h("a", { href: queue }, "Its words in the queue"),
    ),
  ];
}
