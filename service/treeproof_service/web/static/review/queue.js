// The queue beside the sentence of its present item.

import { button, fill, h } from "../core/dom.js";
import { noteAddress, withQuery } from "../core/frame.js";
import { listen, whenFree } from "../core/keyboard.js";
import { remembered } from "../core/memory.js";
import { state, tell } from "../core/notices.js";
import { counted, listed, roughly } from "../core/wording.js";
import { stepping } from "./controls.js";
import { Editor } from "./editor.js";
import { filterBar, filtersIn } from "./filters.js";
import { ItemList } from "./items.js";
import { errorsOf } from "./summary.js";

export async function queueView(session, _path, { query, signal }) {
  const { source, review, base, readOnly, claims } = session;
  const filters = filtersIn(query, readOnly);
  const staying = remembered("stay", false);
  const pane = h("div.pane");
  // The round of learning whose order the list has.
  let round = null;
  const list = new ItemList(session, filters, (item) =>
    whenFree(() => editor.mayLeave() && open(item)),
  );
  const undo = () => session.undo(returnTo);
  const editor = new Editor(session, signal, { onDecided, onUndo: undo });

  function note(item) {
    list.select(item);
    const all = !filters.status && !readOnly && "all";
    const address = { ...filters, status: all || filters.status, at: item?.rank };
    if (!signal.aborted) noteAddress(withQuery(`${base}/queue`, address));
  }

  async function open(item, { home = item.word, cursor = home } = {}) {
    const place = { sentence: item.sentence, rank: item.rank };
    const [sentence] = await Promise.all([source.sentence(item.sentence), claims.take(place)]);
    if (sentence.items.some(({ rank }) => rank === item.rank))
      await show(item, sentence, home, cursor);
    else await loadRankedAgain();
  }

  async function loadRankedAgain() {
    await load();
    tell("The review has learned from the corrections, and the queue has a new order.");
  }

  async function show(item, sentence, home, cursor) {
    round ??= claims.round;
    list.update(sentence);
    note(item);
    if (!editor.node.isConnected) fill(pane, editor.node);
    editor.rank = item.rank;
    await editor.open(sentence, home, cursor);
  }

  /** To the first of these that is still to do, and whose sentence no colleague has claimed. */
  async function openNext(items) {
    let claimed = null;
    for await (const item of items) {
      const { status, rank } = item;
      const isFree = claims.take(
        { sentence: item.sentence, rank },
        { onlyIfFree: Boolean(filters.status) },
      );
      const sentence = await source.sentence(item.sentence);
      list.update(sentence);
      const isGone = !sentence.items.some((each) => each.rank === rank);
      if (isGone || (item.status !== status && filters.status)) await isFree;
      else if (await isFree) return show(item, sentence, item.word);
      else claimed ??= item;
    }
    note(null);
    editor.close();
    await claims.take({});
    fill(
      pane,
      claimed
        ? takenByOthers(session, claimed, () => whenFree(() => load(claimed.rank)))
        : ending(session, filters),
    );
    pane.querySelector("a")?.focus();
  }

  async function onDecided(sentence, isItemDone) {
    list.update(sentence);
    const decided = new Set(sentence.decisions.map((each) => each.word));
    const doubt = sentence.doubts.find((each) => !decided.has(each.word));
    if (!isItemDone) return;
    if (staying.get() && doubt && review.mode !== "sample") await editor.open(sentence, doubt.word);
    else if (round !== claims.round) await loadRankedAgain();
    else await openNext(list.toDoAfter(list.current));
  }

  async function step(by) {
    if (!editor.mayLeave()) return;
    const item = await list.neighbour(by);
    if (item) await open(item);
    else tell(by > 0 ? "This is the last item." : "This is the first item.");
  }

  /** To the item at which the action was made or, if the filters hide that, to the word's own. */
  async function returnTo({ word, home, ranks = [] }) {
    for (const rank of ranks.filter(Boolean)) {
      const item = list.find(rank) ?? (await list.start(rank));
      if (item?.rank !== rank) continue;
      await open(item, { home, cursor: word });
      return true;
    }
    return false;
  }

  async function load(at) {
    round = null;
    const first = await list.start(at);
    if (!editor.mayLeave()) return;
    if (at && first?.rank === at) await open(first);
    else await openNext(list.toDoFrom(first));
  }

  const bar = filterBar(
    session,
    filters,
    () => whenFree(load),
    () => editor.focus(),
  );
  const stay = h("input", {
    type: "checkbox",
    checked: staying.get(),
    onchange: () => staying.set(stay.checked),
  });
  const { moves, arrows } = stepping("item", step);
  const commands = new Map([
    ...moves,
    ["f", () => bar.querySelector("select")?.focus()],
    // While a sentence is open, the key is the editor's.
    ["u", !readOnly && undo],
  ]);
  listen(signal, (key) => !(key === "u" && editor.sentence) && commands.get(key));
  await load(Number(query.get("at")) || 0);

  const option = !readOnly && review.mode !== "sample";
  const side = h(
    "section.side",
    { "aria-label": "Queue" },
    bar,
    claims.node,
    h("div.listed", list.total, arrows),
    list.node,
    option && h("label.check", stay, "Finish a sentence before moving on"),
  );
  return h("div.split", side, pane);
}

function takenByOthers({ claims }, item, openAnyway) {
  const text = [
    "What is left is in the sentences that others have open: ",
    listed(claims.others.map((each) => each.author)),
    ".",
  ];
  return state(
    "Your colleagues have the rest",
    text,
    button(`Open item ${item.rank} anyway`, openAnyway),
  );
}

function ending({ review, base, readOnly }, { status, ...others }) {
  const { items, reviewed, skipped, elsewhere } = review.progress;
  const link = (text, path, kind) => h("a.button", { href: `${base}/${path}`, class: kind }, text);
  const groups = review.groups > 0 && link("Look at the groups", "groups");
  if (!items) {
    return state("Nothing looks wrong", "No word is suspect enough for the queue.", groups);
  }
  const isDone = status === "open" || (["skipped", ""].includes(status) && reviewed === items);
  if (readOnly || !isDone || Object.values(others).some(Boolean)) {
    const text = "No more items pass these filters. Change them, or go back to the whole queue.";
    return state("Nothing here", text, link("Clear the filters", "queue"));
  }
  const text = [
    `${counted(reviewed, "item")} reviewed, and ${counted(errorsOf(review), "error")} corrected.`,
    elsewhere === 1 && " The other words may hold one more error.",
    elsewhere > 1 && ` The other words may hold about ${roughly(elsewhere)} more errors.`,
  ];
  return state(
    "The queue is done",
    text,
    link(review.mode === "sample" ? "Export, or make a profile" : "Export", "export", "primary"),
    skipped > 0 && link(`Go back to ${skipped} skipped`, "queue?status=skipped"),
    groups,
  );
}
