// The list of keys.

import { ask } from "../core/dialogs.js";
import { h } from "../core/dom.js";

const LOOKING = [
  ["↓ ↑", "The next or the previous item or group (also N and P)"],
  ["← →", "Another word of the sentence, or phrase of the group"],
  ["W", "The next word in doubt in this sentence"],
  ["D", "The Reed-Kellogg diagram, or the arcs again"],
  ["F", "The filters; Enter leaves them"],
];
const DECIDING = [
  ["A", "Accept the suggestion"],
  ["1 2 3", "Take an alternative"],
  ["K", "Keep the word as it was uploaded"],
  ["S", "Skip it for now"],
  ["H L T", "Choose another head, label or tag"],
  ["M E O", "Change the lemma, a feature or the XPOS"],
  ["R", "Make the word the root"],
  ["X", "After a refusal: swap the two words"],
  ["C", "In a sample: the whole sentence is checked"],
  ["Esc", "After a refusal: discard the change"],
  ["U", "Undo"],
];
const JUDGING = [
  ["1 2", "The first or the second variant is right"],
  ["B X", "Both are right, or neither is"],
  ["A", "Apply the right variant to every instance, after a preview"],
];

export function showHelp({ readOnly }) {
  const line = ([keys, text]) =>
    h(
      "div",
      h(
        "dt",
        keys.split(" ").map((key) => h("kbd", key)),
      ),
      h("dd", text),
    );
  const part = (title, keys) => [h("h3", title), h("dl.keys", keys.map(line))];
  const content = [
    part("Moving", LOOKING),
    !readOnly && [part("In a sentence", DECIDING), part("In a group", JUDGING)],
  ];
  return ask("Keys", content, null, { wide: true });
}
