// The list of consistency groups, beside the one that is open.

import { button, fill, h, reveal, said } from "../core/dom.js";
import { noteAddress } from "../core/frame.js";
import { command, listen } from "../core/keyboard.js";
import { state, tell } from "../core/notices.js";
import { counted, number } from "../core/wording.js";
import { stepping } from "./controls.js";
import { GroupPane } from "./group.js";
import { judgedOf } from "./summary.js";

export async function groupsView(session, [wanted], { signal }) {
  const { source, review, base } = session;
  if (!review.groups && review.annotators) {
    return state(
      "The two files agree",
      "Each sentence was compared only with its partner in the other file.",
    );
  }
  if (!review.groups) {
    const text =
      review.mode === "check"
        ? "No suspect word is in a phrase that the treebank analyses in another way."
        : "No phrase is analysed in two ways. In a larger file, more phrases recur.";
    const queue =
      review.progress.items > 0 && h("a.button", { href: `${base}/queue` }, "Go to the queue");
    return state("No contradictions", text, queue);
  }
  const list = h("ol.items");
  const total = h("span");
  // The pages of the list that are held: neighbours, in order.
  let [pages, current] = [[], null];
  const held = () => pages.flatMap((page) => page.groups);
  const goesOn = (by) => (by > 0 ? pages.at(-1).more : pages[0].page > 1);

  function draw() {
    const hadFocus = list.contains(document.activeElement);
    const more = (text, by) => {
      const show = command(() => extend(by));
      return goesOn(by) && h("li.more", button(text, show, { kind: "quiet" }));
    };
    const lines = held().map((each) =>
      line(
        each,
        each.id === current,
        session.claims.at({ group: each.id })[0],
        command(() => open(each.id)),
      ),
    );
    fill(list, more("Show earlier", -1), lines, more("Show more", 1));
    fill(total, session.readOnly ? counted(review.groups, "group") : judgedOf(review));
    if (hadFocus) list.querySelector("[aria-current]")?.focus({ preventScroll: true });
  }

  async function extend(by) {
    if (!goesOn(by)) return;
    const page = await source.groups({ page: pages.at(by > 0 ? -1 : 0).page + by });
    pages = by > 0 ? [...pages, page] : [page, ...pages];
    draw();
  }

  function onHeading(heading) {
    for (const page of pages) {
      page.groups = page.groups.map((each) => (each.id === heading.id ? heading : each));
    }
    draw();
  }

  async function open(id) {
    if (!held().some((each) => each.id === id)) pages = [await source.groups({ around: id })];
    await Promise.all([pane.open(id), session.claims.take({ group: id })]);
    current = id;
    if (!signal.aborted) noteAddress(`${base}/groups/${id}`);
    draw();
    requestAnimationFrame(() => {
      const chosen = list.querySelector("[aria-current]");
      if (chosen) reveal(chosen, list);
    });
  }

  async function step(by) {
    const neighbour = () => held().find(({ rank }) => rank === pane.group.rank + by);
    if (!neighbour()) await extend(by);
    if (neighbour()) await open(neighbour().id);
    else tell(by > 0 ? "This is the last group." : "This is the first group.");
  }

  /** The first group that has no verdict yet, and that no colleague has open. */
  async function unclaimed() {
    for (const { id } of held().filter((each) => !isJudged(each))) {
      if (await session.claims.take({ group: id }, { onlyIfFree: true })) return id;
    }
  }

  async function returnTo({ group, phrase }) {
    if (group) await open(group).then(() => pane.moveTo(phrase ?? 0));
    return group;
  }

  /** A change to a sentence can change the counts of other groups too. */
  async function onChanged() {
    pages = await Promise.all(pages.map(({ page }) => source.groups({ page })));
    draw();
  }

  const undo = !session.readOnly && (() => session.undo(returnTo).then(onChanged));
  const pane = new GroupPane(session, signal, { onHeading, onChanged, onUndo: undo });
  const { moves, arrows } = stepping("group", step);
  const commands = new Map([...moves, ["u", undo]]);
  listen(signal, (key) => commands.get(key));
  session.claims.addEventListener("change", draw);
  const first = wanted || review.first_open_group;
  pages = [await source.groups({ around: first })];
  await open((!wanted && (await unclaimed())) || first || held()[0].id);
  const listed = h("div.listed", total, arrows);
  return h(
    "div.split",
    h("section.side", { "aria-label": "Groups" }, session.claims.node, listed, list),
    pane.node,
  );
}

function isJudged({ verdict, phrases, phrases_judged }) {
  return verdict || phrases_judged === phrases;
}

function line(group, isCurrent, colleague, open) {
  const { rank, text, counts, phrases, phrases_judged } = group;
  const judged = phrases_judged > 0 && `, ${phrases_judged} judged`;
  const content = [
    h("span.mark", isJudged(group) ? "✓" : `${rank}`),
    h("span.what", h("b", said(text)), h("small", counted(phrases, "phrase"), judged)),
    colleague && h("span.colleague", said(colleague)),
    h("span.chance", counts.map(number).join(" : ")),
  ];
  const attributes = {
    "aria-current": isCurrent && "true",
    tabindex: isCurrent || rank === 1 ? 0 : -1,
  };
  return h("li", { class: isJudged(group) && "corrected" }, button(content, open, attributes));
}
