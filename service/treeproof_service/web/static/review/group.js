// One consistency group: its phrases, and verdicts on all of them or on one.

import { ask } from "../core/dialogs.js";
import { button, fill, h, said } from "../core/dom.js";
import { command, dropWaitingKeys, listen } from "../core/keyboard.js";
import { tell, warn } from "../core/notices.js";
import { counted, date, listed } from "../core/wording.js";
import { buttonOf } from "./controls.js";
import { phraseCard, sideHeading, sideName, VERDICTS, verdictBadge } from "./phrase.js";
import { confirmPreview } from "./preview.js";

const SIDES = ["first", "second"];
const NO_VARIANT =
  "Say first which variant is right, with 1 or 2. A then gives it to every instance.";
const NOT_EDITED = "Penn trees are not edited here. Their verdicts go into the log.";
const SHARED = "A colleague has given this verdict too, so it stands. U undoes your own part.";
const CHANGES_STAY = " The changes of the variant that was applied stay, until Z takes them back.";
const [FIRST_INSTANCES, MORE_INSTANCES] = [20, 10];

export class GroupPane {
  #sheet = h("div.sheet", { tabindex: 0, role: "group", "aria-label": "Phrases" });
  #dock = h("div.dock");
  node = h("div.pane", h("div.editor", this.#sheet, this.#dock));
  group = null;
  // The number of the phrase that a verdict is for, or 0 for the whole group.
  #scope = 0;
  #pages = [];
  #instances = FIRST_INSTANCES;
  // The lists of instances that the user has unfolded.
  #unfolded = new Set();

  constructor(session, signal, { onHeading, onChanged, onUndo }) {
    Object.assign(this, { session, onHeading, onChanged, onUndo });
    listen(signal, (key) => this.group && (this.#commands().get(key) || this.#hint(key)));
  }

  async open(id) {
    const isSame = id === this.group?.id;
    const numbers = isSame ? this.#pages.map((_, index) => index + 1) : [1];
    if (!isSame) [this.#instances, this.#unfolded] = [FIRST_INSTANCES, new Set()];
    this.#pages = await Promise.all(numbers.map((page) => this.#fetch(id, page)));
    this.group = this.#pages[0].group;
    this.onHeading(this.group);
    if (!isSame) [this.#scope, this.#sheet.scrollTop] = [0, 0];
    this.#render();
  }

  get #phrases() {
    return this.#pages.flatMap((page) => page.phrases);
  }

  /** The phrase or the group that a verdict is for. */
  get #subject() {
    return this.#phrases[this.#scope - 1] ?? this.group;
  }

  get #verdict() {
    return this.#subject.verdict;
  }

  #fetch(id, page) {
    return this.session.source.group(id, { page, instances: this.#instances });
  }

  #commands() {
    const moving = [
      ["ArrowRight", () => this.moveTo(this.#scope + 1)],
      ["ArrowLeft", () => this.moveTo(this.#scope - 1)],
    ];
    if (this.session.readOnly) return new Map(moving);
    const right = (this.#verdict ?? this.group.verdict)?.verdict;
    const applied = this.group.applications.at(-1);
    const canApply = this.session.review.trees !== "penn" && SIDES.includes(right);
    return new Map([
      ...moving,
      ...VERDICTS.map(({ key, verdict }) => [key.toLowerCase(), () => this.#judge(verdict)]),
      ["a", canApply && (() => this.#apply(right))],
      ["z", applied && (() => this.#takeBack(applied))],
    ]);
  }

  #hint(key) {
    const { readOnly, review } = this.session;
    const text = review.trees === "penn" ? NOT_EDITED : NO_VARIANT;
    return key === "a" && !readOnly && (() => tell(text));
  }

  async #extend() {
    this.#pages.push(await this.#fetch(this.group.id, this.#pages.length + 1));
    this.#render();
  }

  async moveTo(scope) {
    if (scope < 0 || scope > this.group.phrases) return;
    if (scope > this.#phrases.length) await this.#extend();
    this.#scope = scope;
    this.#render();
    this.#sheet.querySelector(".chosen").scrollIntoView({ block: "nearest" });
  }

  /** The same key takes back one's own verdict, and agrees with a colleague's. */
  async #judge(verdict) {
    // A phrase with no verdict of its own follows its group's.
    const subject = this.#verdict ? this.#subject : this.group;
    const given = subject.verdict;
    const givers = given ? [given, ...given.agreed] : [];
    const isOwn = (each) => this.session.isOwn(each);
    const isSame = this.#verdict?.verdict === verdict;
    if (givers.every(isOwn)) return this.#save(isSame ? "open" : verdict);
    if (isSame && givers.some(isOwn)) return tell(SHARED);
    if (given.verdict !== verdict) {
      const text = h(
        "p",
        verdictBadge(given, subject, this.session),
        " The history would keep both verdicts.",
      );
      if (!(await ask("Replace a colleague's verdict?", text, "Replace it", { kind: "danger" })))
        return;
    }
    await this.#save(verdict);
  }

  async #save(verdict, sentences = []) {
    const { id, version, applications } = this.group;
    const phrase = this.#scope || undefined;
    const what = sentences.length
      ? "applying a variant to"
      : verdict === "open"
        ? "taking back the verdict on"
        : "the verdict on";
    const where = { group: id, phrase, what, text: this.#subject.text };
    try {
      await this.session.act(
        { groups: [{ group: id, version, verdict, phrase }], sentences },
        where,
      );
      const stay = applications.some((each) => each.verdict !== verdict) && CHANGES_STAY;
      if (sentences.length)
        tell(`Changed ${counted(sentences.length, "sentence")}. U undoes it all.`);
      else tell(verdict === "open" ? "The verdict is taken back." : "The verdict is saved.", stay);
    } catch (error) {
      dropWaitingKeys();
      warn(error.status === 409 ? error.message : `The verdict was not saved. ${error.message}`);
      if ([401, 403].includes(error.status)) return;
    }
    await this.open(id);
    if (sentences.length) await this.onChanged();
  }

  async #apply(variant) {
    const preview = await this.session.source.preview(this.group.id, {
      variant,
      phrase: this.#scope,
    });
    if (await confirmPreview(preview, this.session)) await this.#save(variant, preview.sentences);
  }

  async #takeBack({ action, author, time }) {
    const text = h(
      "p",
      "The trees that ",
      listed([author]),
      ` changed on ${date(time)} go back to what they were.`,
    );
    if (!(await ask("Take back these changes?", text, "Take them back", { kind: "danger" })))
      return;
    const { was_undone } = await this.session.takeBack(action);
    tell(was_undone ? "Someone had taken them back already." : "The changes are taken back.");
    await this.open(this.group.id);
    await this.onChanged();
  }

  async #showMore() {
    this.#instances *= MORE_INSTANCES;
    await this.open(this.group.id);
  }

  #render() {
    const { group, session } = this;
    const choose = (scope) => (event) => {
      if (!event.target.closest("a, summary, button") && scope !== this.#scope) {
        command(() => this.moveTo(scope))();
      }
    };
    const card = (scope, content) =>
      h(
        "section.card.phrase",
        { class: scope === this.#scope && "chosen", onclick: choose(scope) },
        content,
      );
    const more = command(() => this.#extend());
    const lists = { unfolded: this.#unfolded, showMore: command(() => this.#showMore()) };
    const takeBack = buttonOf(this.#commands())("Take them back", "Z", "inline");
    fill(
      this.#sheet,
      card(0, overview(group, session, takeBack)),
      this.#phrases.map((phrase) => card(phrase.number, phraseCard(phrase, group, session, lists))),
      this.#pages.at(-1).more && button("Show more phrases", more),
    );
    fill(this.#dock, !session.readOnly && this.#actions());
  }

  #actions() {
    const keyed = buttonOf(this.#commands());
    const phrase = this.#phrases[this.#scope - 1];
    const own = this.#verdict?.verdict;
    const judge = ({ key, verdict, text }, index) =>
      keyed(
        h("span.named", text ?? said(sideName(this.#subject, index, this.session))),
        key,
        null,
        { "aria-pressed": `${own === verdict}` },
      );
    const title = "Choose a variant, and then give it to every instance.";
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

function overview(group, session, takeBack) {
  const { review, base, readOnly } = session;
  const what = group.check === "internal" ? "two analyses" : "two labels";
  const side = (pattern, index) =>
    h(
      "div.variant",
      { class: group.verdict?.verdict === SIDES[index] && "right" },
      sideHeading(group, index, group.counts[index], session),
      h("code.pattern", said(pattern)),
    );
  const queue = review.mode !== "consistency" && `${base}/queue?status=all&group=${group.id}`;
  return [
    h(
      "h2",
      `${counted(group.phrases, "phrase")} with ${what}`,
      verdictBadge(group.verdict, group, session),
    ),
    h("div.variants", group.patterns.map(side)),
    group.changed > 0 &&
      h(
        "p.decided",
        `${counted(group.changed, "instance")} changed since the upload. The counts and the export have the trees as they are now. `,
        group.applications.length > 0 && takeBack,
      ),
    h(
      "p.note",
      `Group ${group.id}. `,
      !readOnly && "A verdict is for all its phrases; → or a click chooses one. ",
      queue && h("a", { href: queue }, "Its words in the queue"),
    ),
  ];
}
