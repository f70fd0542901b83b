// The filters of the queue.

import { field, h, select } from "../core/dom.js";
import { number } from "../core/wording.js";

const STATUSES = [
  ["open", "To do"],
  ["skipped", "Skipped"],
  ["corrected", "Corrected"],
  ["kept", "Kept"],
  ["", "All"],
];
const CHANGES = {
  label: "Label",
  head: "Head",
  both: "Head and label",
  tag: "Tag",
  feats: "Features",
  lemma: "Lemma",
  xpos: "XPOS",
  none: "No suggestion",
};

export function filtersIn(query, readOnly) {
  const status = query.get("status") ?? "open";
  const others = ["label", "change", "group"].map((name) => [name, query.get(name) ?? ""]);
  return { status: readOnly || status === "all" ? "" : status, ...Object.fromEntries(others) };
}

/** It changes `filters` in place. `leave` gives the keys back to the sentence. */
export function filterBar({ review, readOnly }, filters, onChange, leave) {
  let isByPointer = false;
  function choice(name, label, options) {
    const control = select(options, filters[name], {
      onpointerdown: () => {
        isByPointer = true;
      },
      onkeydown: (event) => {
        isByPointer = false;
        if (!["Enter", "Escape"].includes(event.key)) return;
        event.preventDefault();
        leave();
      },
      onchange: () => {
        filters[name] = control.value;
        onChange();
        if (isByPointer) leave();
      },
    });
    return field(label, control);
  }
  function offered(name, label, textOf) {
    const values = review.filters[name];
    const options = values.map((each) => [each.value, `${textOf(each)} (${number(each.items)})`]);
    const isUnlisted = filters[name] && !values.some((each) => each.value === filters[name]);
    if (isUnlisted) options.unshift([filters[name], filters[name]]);
    return options.length > 0 && choice(name, label, [["", "Any"], ...options]);
  }
  return h(
    "div.filters",
    !readOnly && choice("status", "Show", STATUSES),
    offered("label", "Label", (each) => each.value),
    offered("change", "Change", (each) => CHANGES[each.value]),
    offered("group", "Group", (each) => each.text),
  );
}
