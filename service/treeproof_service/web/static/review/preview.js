// What giving every instance one variant would change, to be confirmed.

import { ask } from "../core/dialogs.js";
import { h, said } from "../core/dom.js";
import { attachment, counted, number } from "../core/wording.js";
import { instanceLine } from "./phrase.js";

export function confirmPreview({ changes, left, more }, session) {
  const entry = (instance, detail) => h("li", instanceLine(instance, session), detail);
  const content = [
    !changes.length && !left.length && h("p", "Every instance has this variant already."),
    changes.length > 0 &&
      h(
        "ul.instances",
        changes.map(({ instance, words }) => entry(instance, words.map(change))),
      ),
    more && h("p.note", "There are more. Apply again afterwards for the rest."),
    left.length > 0 && [
      h("h3", `${number(left.length)} left alone`),
      h(
        "ul.instances",
        left.map(({ instance, reason }) => entry(instance, h("p.note", reason))),
      ),
    ],
  ];
  const confirm = changes.length > 0 && `Change ${counted(changes.length, "instance")}`;
  return ask(confirm ? "Apply this variant" : "Nothing to apply", content, confirm, { wide: true });
}

function change({ form, before, after }) {
  const isMoved = before.head !== after.head || before.deprel !== after.deprel;
  const isRetagged = before.tag !== after.tag;
  const shown = ({ head, head_form, deprel, tag }) => [
    isRetagged && h("code", said(tag)),
    isRetagged && isMoved && ", ",
    isMoved && attachment(head, head_form, deprel),
  ];
  return h(
    "p.change",
    h("b", said(form)),
    ": ",
    h("del", shown(before)),
    " → ",
    h("ins", shown(after)),
  );
}
