// The read-only file of `--format html`. It holds what the service would answer.

import { h } from "./core/dom.js";
import { run } from "./core/frame.js";
import { reviewView } from "./review/review.js";

const saved = JSON.parse(document.getElementById("review").textContent);

function items({ label, change, group, after = 0, before, limit }) {
  const passing = saved.items.filter(
    (item) =>
      (!label || item.deprel === label) &&
      (!change || item.change === change) &&
      (!group || item.groups.includes(group)),
  );
  const within = passing.filter(({ rank }) => rank > after && rank < (before ?? Infinity));
  return {
    total: passing.length,
    items: before ? within.slice(-limit) : within.slice(0, limit),
    progress: saved.review.progress,
  };
}

function found(content, what) {
  if (!content) throw new Error(`This file holds no ${what}.`);
  return content;
}

const source = {
  readOnly: true,
  show: () => saved.review,
  items,
  sentence: (number) => found(saved.sentences[number], "such sentence"),
  diagram: ({ sentence }) => found(saved.diagrams[sentence], "diagram of this sentence"),
  groups: () => ({ groups: saved.groups.map((each) => each.group), page: 1, more: false }),
  group: (id) =>
    found(
      saved.groups.find((each) => each.group.id === id),
      "such group",
    ),
  problems: () => saved.remarks,
};

run((route) => reviewView(source, "#", route.path, route), {
  tools: h("span.badge", "Read-only"),
});
