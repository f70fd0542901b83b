// The list of keys.

import { ask } from "../core/dialogs.js";
import { h } from "../core/dom.js";

const LOOKING = [
  ["↓ ↑", "The next or the previous item or group (also N and P)"],
  ["← →", "Another word of the sentence, or phrase of the group"],
  ["W", "The next word in doubt in this sentence"],
  ["D", "The Reed-Kellogg diagram, or the arcs again"],
  ["V", "All the words of a long tree, or only those near the cursor"],
  ["F", "The filters; Enter leaves them"],
];
const DECIDING = [
  ["A", "Accept the suggestion"],
  ["1 2 3", "Take an alternative"],
  ["K", "Keep the word as it is now, or agree with a colleague's decision"],
  ["Z", "Restore a changed word as it was uploaded"],
  ["S", "Skip it for now"],
  ["H L T", "Choose another head, label or tag"],
  ["M E O", "Change the lemma, a feature or the XPOS"],
  ["R", "Make the word the root"],
  ["X", "After a refusal: swap the two words"],
  ["C", "In a sample: the whole sentence is checked"],
  ["Y", "Confirm a new value, or the replacing of a colleague's decision"],
  ["Esc", "Discard a change that is not saved"],
  ["U", "Undo"],
];
const JUDGING = [
  ["1 2", "The first or the second variant is right"],
  ["B X", "Both are right, or neither is"],
  ["A", "Apply the right variant to every instance, after a preview"],
  ["Z", "Take back the changes that applying a variant has made"],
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
