// One review: its heading and tabs, around the view that the address names.

import { ask } from "../core/dialogs.js";
import { button, field, fill, h, said } from "../core/dom.js";
import { hiddenTitle, poll, setTitle } from "../core/frame.js";
import { command, listen } from "../core/keyboard.js";
import { jobWatch, report, state } from "../core/notices.js";
import { counted, number } from "../core/wording.js";
import { exportView } from "./export.js";
import { groupsView } from "./groups.js";
import { showHelp } from "./help.js";
import { learningView } from "./learning.js";
import { problemsView } from "./problems.js";
import { queueView } from "./queue.js";
import { Session } from "./session.js";
import { sentenceView } from "./single.js";
import { describe } from "./summary.js";

const VIEWS = new Map([
  ["queue", queueView],
  ["groups", groupsView],
  ["learn", learningView],
  ["problems", problemsView],
  ["export", exportView],
  ["sentences", sentenceView],
]);

/** `source` answers as the service does, and `base` starts the review's addresses. */
export async function reviewView(source, base, [name, ...path], route) {
  const review = await source.show();
  setTitle(review.title ?? "Review");
  if (review.state === "failed") return failed(source, review);
  if (review.state === "preparing") return preparing(source, review, route);

  const session = new Session(source, review, base, route.signal);
  const hasQueue = review.mode !== "consistency";
  const tabs = [
    hasQueue && ["queue", review.mode === "sample" ? "Sample" : "Queue", review.progress.items],
    !["sample", "parse"].includes(review.mode) && ["groups", "Groups", review.groups],
    !source.readOnly && review.grammar && ["learn", "Learn"],
    ["problems", "Problems", review.skipped + review.warnings],
    !source.readOnly && ["export", "Export"],
  ].filter(Boolean);
  const shown = name === "sentences" || tabs.some(([tab]) => tab === name) ? name : tabs[0][0];
  const link = ([tab, text, count]) =>
    h(
      "a",
      { href: `${base}/${tab}`, "aria-current": tab === shown && "page" },
      text,
      count > 0 && h("span.count", { class: tab === "problems" && "alarming" }, number(count)),
    );
  const help = () => void showHelp(session);
  listen(route.signal, (key) => key === "?" && help);
  const content = await VIEWS.get(shown)(session, path, route);
  return h(
    "div.review",
    h(
      "div.heading",
      h("div.about", title(source, review), h("p", { title: describe(review) }, describe(review))),
      h("nav.tabs", { "aria-label": "Review" }, tabs.map(link)),
      (hasQueue || (review.groups > 0 && !source.readOnly)) && session.meter,
      button("Keys", help, { key: "?", kind: "quiet" }),
    ),
    review.annotators && annotatorsNote(source, review),
    content,
  );
}

function title(source, review) {
  const heading = h("h1", said(review.title));
  async function rename() {
    const input = h("input", {
      value: review.title,
      required: true,
      maxlength: 200,
      pattern: ".*\\S.*",
      dir: "auto",
      autofocus: true,
    });
    if (!(await ask("Rename this review", field("Title", input), "Rename"))) return;
    review.title = (await source.rename(input.value.trim())).title;
    fill(heading, said(review.title));
    setTitle(review.title);
  }
  return h(
    "div.title",
    heading,
    !source.readOnly && button("Rename", command(rename), { kind: "quiet" }),
  );
}

function annotatorsNote(source, { annotators, files, title, encoding }) {
  async function compareAsOne() {
    const fields = await Promise.all(files.map(async (name) => ["file", await source.file(name)]));
    const named = `${title.slice(0, 180)}, as one treebank`;
    await source.startAnother(fields, {
      mode: "consistency",
      annotators: "false",
      title: named,
      encoding,
    });
  }
  const { paired_sentences: shared, differing_sentences: differing } = annotators;
  return h(
    "p.annotators",
    `The two files share ${counted(shared, "sentence")}, so they were compared as two annotators, who differ in ${differing ? number(differing) : "none"}. `,
    source.readOnly
      ? "To check them as one treebank, make the report again with --no-annotators."
      : button("Check them as one treebank", command(compareAsOne), { kind: "inline" }),
  );
}

function preparing(source, review, route) {
  const { bar, show } = jobWatch(review.job);
  const isOver = (now) => {
    show(now.job);
    return now.state !== "preparing";
  };
  poll(source.show, isOver, route.signal).then(route.show, report);
  const text = [
    review.mode === "audit" &&
      "An audit learns from the file, which takes minutes for a large one. ",
    "You may close this page: the review will be in the list.",
  ];
  return [hiddenTitle("Review"), state("Preparing the review", text, bar)];
}

function failed(source, review) {
  async function startAgain() {
    await source.remove();
    location.hash = "#/";
  }
  const again = button("Delete it and start again", () => startAgain().catch(report), {
    kind: "primary",
  });
  return [hiddenTitle("Review"), state("The review could not be prepared", review.error, again)];
}
