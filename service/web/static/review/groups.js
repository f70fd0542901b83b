// The list of consistency groups, beside the one that is open.

import { button, fill, h, reveal, said } from "../core/dom.js";
import { noteAddress } from "../core/frame.js";
import { command, listen } from "../core/keyboard.js";
import { state, tell } from "../core/notices.js";
import { counted, number } from "../core/wording.js";
import { stepping } from "./controls.js";
import { GroupPane } from "./group.js";

export async function groupsView(session, [wanted], { signal }) {
  const { source, review, base } = session;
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
  const groups = [];
  let [pages, hasMore, current] = [0, true, null];

  function draw() {
    const hadFocus = list.contains(document.activeElement);
    const more = hasMore && h("li.more", button("Show more", command(extend), { kind: "quiet" }));
    const lines = groups.map((each) =>
      line(
        each,
        each.id === current,
        command(() => open(each.id)),
      ),
    );
    fill(list, lines, more);
    if (hadFocus) list.querySelector("[aria-current]")?.focus({ preventScroll: true });
  }

  async function extend() {
    const page = await source.groups(pages + 1);
    groups.push(...page.groups);
    [pages, hasMore] = [pages + 1, page.more];
    draw();
  }

  function onHeading(heading) {
    const index = groups.findIndex((each) => each.id === heading.id);
    if (index >= 0) groups[index] = heading;
    draw();
  }

  async function open(id) {
    await pane.open(id);
    current = id;
    if (!signal.aborted) noteAddress(`${base}/groups/${id}`);
    draw();
    requestAnimationFrame(() => {
      const chosen = list.querySelector("[aria-current]");
      if (chosen) reveal(chosen, list);
    });
  }

  async function step(by) {
    const rank = pane.group.rank + by;
    while (rank > groups.length && hasMore) await extend();
    if (groups[rank - 1]) await open(groups[rank - 1].id);
    else tell(by > 0 ? "This is the last group." : "This is the first group.");
  }

  async function returnTo({ group }) {
    if (group) await open(group);
    return group;
  }

  const undo = !session.readOnly && (() => session.undo(returnTo));
  const pane = new GroupPane(session, signal, { onHeading, onUndo: undo });
  const { moves, arrows } = stepping("group", step);
  const commands = new Map([...moves, ["u", undo]]);
  listen(signal, (key) => commands.get(key));
  await extend();
  await open(wanted || groups[0].id);
  const total = h("div.listed", h("span", counted(review.groups, "group")), arrows);
  return h("div.split", h("section.side", { "aria-label": "Groups" }, total, list), pane.node);
}

function line({ rank, text, counts, phrases, verdict, phrases_judged }, isCurrent, open) {
  const judged = phrases_judged > 0 && `, ${phrases_judged} judged`;
  const content = [
    h("span.mark", verdict ? "✓" : `${rank}`),
    h("span.what", h("b", said(text)), h("small", counted(phrases, "phrase"), judged)),
    h("span.chance", counts.map(number).join(" : ")),
  ];
  const attributes = {
    "aria-current": isCurrent && "true",
    tabindex: isCurrent || rank === 1 ? 0 : -1,
  };
  return h("li", { class: verdict && "corrected" }, button(content, open, attributes));
}
