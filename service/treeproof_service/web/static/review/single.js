// One sentence by itself, as a group or an undoing links to it.

import { button, h } from "../core/dom.js";
import { listen } from "../core/keyboard.js";
import { Editor } from "./editor.js";

export async function sentenceView(session, [number], { query, signal }) {
  async function open(word) {
    const sentence = await session.source.sentence(Number(number));
    await session.claims.take({ sentence: sentence.sentence });
    await editor.open(sentence, Math.min(word, sentence.words.length));
  }
  async function returnTo({ sentence, word }) {
    if (sentence !== Number(number)) return false;
    await open(word);
    return true;
  }
  const editor = new Editor(session, signal, { onUndo: () => session.undo(returnTo) });
  const leave = () => editor.mayLeave() && history.back();
  listen(signal, (key) => key === "b" && leave);
  await open(Math.max(0, Math.trunc(Number(query.get("word") ?? 1))) || 0);
  const back = button("← Back", leave, { key: "B", kind: "quiet" });
  return h("div.split.single", h("div.pane", h("div.back", back), editor.node));
}
