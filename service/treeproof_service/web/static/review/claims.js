// Where this tab and its colleagues are. A claim on a sentence sends the others to the next one.

import { fill, h, said } from "../core/dom.js";
import { randomId, remembered } from "../core/memory.js";

const RENEWAL_SECONDS = 10;
// After this long without a move, the claim is left to expire.
const IDLE_SECONDS = 600;

const holder = remembered("holder", "", "sessionStorage");
// The requests go one after another, so that no release overtakes the claim that follows it.
let lastRequest = Promise.resolve();

function inTurn(request) {
  lastRequest = lastRequest.then(request);
  return lastRequest;
}

export class Claims extends EventTarget {
  node = h("p.team");
  others = [];
  // The number of the latest round of learning.
  round = null;
  #place = null;
  #movedAt = 0;

  /** It sends a "change" event whenever the others have moved. */
  constructor(session, signal) {
    super();
    Object.assign(this, { session, signal });
    if (session.readOnly) return;
    if (!holder.get()) holder.set(randomId());
    const isIdle = () => performance.now() - this.#movedAt > 1000 * IDLE_SECONDS;
    const renew = () => this.#place && !isIdle() && this.#send(this.#place);
    const timer = setInterval(renew, 1000 * RENEWAL_SECONDS);
    const release = () => this.#place && session.source.release(holder.get());
    window.addEventListener("pagehide", release, { signal });
    signal.addEventListener("abort", () => {
      clearInterval(timer);
      inTurn(release);
    });
  }

  /** Resolves to whether the place is ours. If the service does not answer, work goes on. */
  async take(place, { onlyIfFree = false } = {}) {
    if (this.session.readOnly || this.signal.aborted) return true;
    const former = this.#place;
    [this.#place, this.#movedAt] = [place, performance.now()];
    const isGranted = await this.#send({ ...place, only_if_free: onlyIfFree });
    if (!isGranted) this.#place = former;
    return isGranted;
  }

  /** The names of the others who are on this sentence or group. */
  at({ sentence, group }) {
    const isThere = (each) => (group ? each.group === group : each.sentence === sentence);
    return this.others.filter(isThere).map((each) => each.author);
  }

  async #send(place) {
    const { session } = this;
    const claim = () => session.source.claim(holder.get(), { author: session.author, ...place });
    const answer = await inTurn(claim);
    if (!answer) return true;
    session.showProgress(answer.progress);
    this.round = answer.round;
    if (JSON.stringify(answer.others) !== JSON.stringify(this.others)) {
      this.others = answer.others;
      fill(this.node, this.others.map(whereabouts));
      this.dispatchEvent(new Event("change"));
    }
    return answer.granted;
  }
}

function whereabouts({ author, sentence, rank, group }) {
  const where = rank
    ? `at item ${rank}`
    : group
      ? "in a group"
      : sentence
        ? "in a sentence"
        : "here";
  return h("span", h("b", said(author)), ` is ${where}`);
}
