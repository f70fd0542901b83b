// One person's work on a review: saving actions, and undoing them in turn.

import { fill, h, said } from "../core/dom.js";
import { dropWaitingKeys } from "../core/keyboard.js";
import { randomId, remembered } from "../core/memory.js";
import { tell, warn } from "../core/notices.js";
import { Claims } from "./claims.js";
import { meter } from "./summary.js";

const MOST_UNDOS = 200;
const PASSED_OVER = "That action still cannot be undone, and stands. U now undoes the one before.";

export class Session {
  meter = h("div.meter");
  #done;

  constructor(source, review, base, signal) {
    Object.assign(this, { source, review, base, readOnly: Boolean(source.readOnly) });
    this.#done = remembered(`done.${review.id}`, [], "sessionStorage");
    this.claims = new Claims(this, signal);
    this.showProgress(review.progress);
  }

  /** The name in the page's corner. Without one, the service goes by the key. */
  get author() {
    return remembered("author", "").get() || undefined;
  }

  /** Of a decision or a verdict. People who share a key, or have none, share its name too. */
  isOwn({ author, action }) {
    return author === this.author || this.#done.get().some(({ id }) => id === action);
  }

  showProgress(progress) {
    this.review.progress = progress;
    fill(this.meter, meter(progress, this.review, this.readOnly));
  }

  #showOutcome({ progress, groups_judged }) {
    this.review.groups_judged = groups_judged;
    this.showProgress(progress);
  }

  /** When the action is undone, the view returns to `where`, and says `where.what` it undid. */
  async act(content, where) {
    const id = randomId();
    const outcome = await this.source.act(id, { author: this.author, ...content });
    this.#done.set([...this.#done.get(), { id, where }].slice(-MOST_UNDOS));
    this.#showOutcome(outcome);
    warn();
    return outcome;
  }

  /** Undo any action, whoever made it. */
  async takeBack(action) {
    const outcome = await this.source.undo(action, this.author);
    this.#showOutcome(outcome);
    this.#done.set(this.#done.get().filter(({ id }) => id !== action));
    warn();
    return outcome;
  }

  /**
   * Undo this tab's last action, and go to where it was made. `returnTo(where)` says whether the
   * present view could show that place.
   */
  async undo(returnTo) {
    const last = this.#done.get().at(-1);
    if (!last) return tell("Nothing to undo in this tab. Z restores a word as it was uploaded.");
    let verb;
    try {
      verb = (await this.takeBack(last.id)).was_undone ? "Someone had undone" : "Undid";
    } catch (error) {
      if (error.status !== 409) throw error;
      // It gets a second try, for when the other person has undone theirs.
      const earlier = this.#done.get().slice(0, -1);
      this.#done.set(last.isBlocked ? earlier : [...earlier, { ...last, isBlocked: true }]);
      dropWaitingKeys();
      return warn(last.isBlocked ? PASSED_OVER : `${error.message} U tries once more.`);
    }
    const { what = "the last action", text = "" } = last.where;
    const say = () => tell(`${verb} ${what}`, text && [" ", h("b", said(text))], ".");
    if (await returnTo(last.where)) return say();
    window.addEventListener("hashchange", say, { once: true });
    location.hash = this.addressOf(last.where);
  }

  addressOf({ group, sentence, word }) {
    if (group) return `${this.base}/groups/${group}`;
    return `${this.base}/sentences/${sentence}?word=${word}`;
  }
}
