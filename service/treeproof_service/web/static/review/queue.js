// The queue beside the sentence of its present item.

import { fill, h } from "../core/dom.js";
import { noteAddress, withQuery } from "../core/frame.js";
import { listen, whenFree } from "../core/keyboard.js";
import { remembered } from "../core/memory.js";
import { state, tell } from "../core/notices.js";
import { counted, number, roughly } from "../core/wording.js";
import { stepping } from "./controls.js";
import { Editor } from "./editor.js";
import { filterBar, filtersIn } from "./filters.js";
import { ItemList } from "./items.js";

export async function queueView(session, _path, { query, signal }) {
  const { source, review, base, readOnly } = session;
  const filters = filtersIn(query, readOnly);
  const staying = remembered("stay", false);
  const pane = h("div.pane");
  const list = new ItemList(session, filters, (item) => whenFree(() => open(item)));
  const undo = () => session.undo(returnTo);
  const editor = new Editor(session, signal, { onDecided, onUndo: undo });

  function note(item) {
    list.select(item);
    const all = !filters.status && !readOnly && "all";
    const address = { ...filters, status: all || filters.status, at: item?.rank };
    if (!signal.aborted) noteAddress(withQuery(`${base}/queue`, address));
  }

  async function open(item, sentence) {
    if (!item) {
      note(null);
      editor.close();
      return fill(pane, ending(session, filters));
    }
    const shown = sentence ?? (await source.sentence(item.sentence));
    list.update(shown);
    note(item);
    if (!editor.node.isConnected) fill(pane, editor.node);
    await editor.open(shown, item.word);
  }

  /** To the next that is still to do. Someone else may have decided it since it was listed. */
  async function advance(from) {
    for (let item = await list.nextToDo(from); item; item = await list.nextToDo(item)) {
      const [status, sentence] = [item.status, await source.sentence(item.sentence)];
      list.update(sentence);
      if (item.status === status) return open(item, sentence);
    }
    await open(null);
    pane.querySelector("a")?.focus();
  }

  async function onDecided(sentence, isItemDone) {
    list.update(sentence);
    const decided = new Set(sentence.decisions.map((each) => each.word));
    const doubt = sentence.doubts.find((each) => !decided.has(each.word));
    if (!isItemDone) return;
    if (staying.get() && doubt && review.mode !== "sample") await editor.open(sentence, doubt.word);
    else await advance(list.current);
  }

  async function step(by) {
    const item = await list.neighbour(by);
    if (item) await open(item);
    else tell(by > 0 ? "This is the last item." : "This is the first item.");
  }

  async function returnTo({ sentence, word }) {
    const item = list.find(sentence, word);
    if (item) await open(item);
    return item;
  }

  async function load(at) {
    await open(await list.start(at));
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
    h("div.listed", list.total, arrows),
    list.node,
    option && h("label.check", stay, "Finish a sentence before moving on"),
  );
  return h("div.split", side, pane);
}

function ending({ review, base, readOnly }, { status, ...others }) {
  const { items, reviewed, errors, skipped, elsewhere } = review.progress;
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
    `${counted(reviewed, "item")} reviewed, and ${number(errors)} corrected.`,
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
