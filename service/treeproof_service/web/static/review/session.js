// One person's work on a review: saving actions, and undoing them in turn.

import { fill, h } from "../core/dom.js";
import { dropWaitingKeys } from "../core/keyboard.js";
import { remembered } from "../core/memory.js";
import { tell, warn } from "../core/notices.js";
import { meter } from "./summary.js";

const MOST_UNDOS = 200;
const PASSED_OVER = "That action still cannot be undone, and stands. U now undoes the one before.";

export class Session {
  meter = h("div.meter");
  #done;

  constructor(source, review, base) {
    Object.assign(this, { source, review, base, readOnly: Boolean(source.readOnly) });
    this.#done = remembered(`done.${review.id}`, [], "sessionStorage");
    this.showProgress(review.progress);
  }

  showProgress(progress) {
    this.review.progress = progress;
    fill(this.meter, meter(progress, this.review, this.readOnly));
  }

  #showOutcome({ progress, groups_judged }) {
    this.review.groups_judged = groups_judged;
    this.showProgress(progress);
  }

  /** `where` is handed back when the action is undone, so that the view can return there. */
  async act(content, where) {
    const digits = crypto.getRandomValues(new Uint32Array(3));
    const id = Array.from(digits, (each) => each.toString(36)).join("-");
    const author = remembered("author", "").get() || undefined;
    const outcome = await this.source.act(id, { author, ...content });
    this.#done.set([...this.#done.get(), { id, where }].slice(-MOST_UNDOS));
    this.#showOutcome(outcome);
    warn();
    return outcome;
  }

  /**
   * Undo this tab's last action, and go to where it was made. `returnTo(where)` says whether the
   * present view could show that place.
   */
  async undo(returnTo) {
    const last = this.#done.get().at(-1);
    if (!last) return tell("Nothing to undo in this tab. Keep restores a word as it was uploaded.");
    try {
      this.#showOutcome(await this.source.undo(last.id));
    } catch (error) {
      if (error.status !== 409) throw error;
      // It gets a second try, for when the other person has undone theirs.
      const earlier = this.#done.get().slice(0, -1);
      this.#done.set(last.isBlocked ? earlier : [...earlier, { ...last, isBlocked: true }]);
      dropWaitingKeys();
      return warn(last.isBlocked ? PASSED_OVER : `${error.message} U tries once more.`);
    }
    this.#done.set(this.#done.get().slice(0, -1));
    warn();
    if (await returnTo(last.where)) return tell("Undone.");
    window.addEventListener("hashchange", () => tell("Undone."), { once: true });
    location.hash = this.addressOf(last.where);
  }

  addressOf({ group, sentence, word }) {
    if (group) return `${this.base}/groups/${group}`;
    return `${this.base}/sentences/${sentence}?word=${word}`;
  }
}
