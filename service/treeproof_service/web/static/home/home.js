// The start: the example, a new review, and the list of those there are.

import { api } from "../core/api.js";
import { ask } from "../core/dialogs.js";
import { button, fill, h, said } from "../core/dom.js";
import { poll, setTitle } from "../core/frame.js";
import { command } from "../core/keyboard.js";
import { jobProgress, report } from "../core/notices.js";
import { counted, date, number } from "../core/wording.js";
import { drawArcs } from "../drawing/arcs.js";
import { bar, describe, errorsOf, judgedOf } from "../review/summary.js";
import { startForm } from "./start.js";

export async function homeView({ query, signal }) {
  setTitle("Reviews");
  const [grammars, reviews] = await Promise.all([api.grammars(), api.reviews()]);
  const list = h("section.card");

  function show(now) {
    const remove = (review) => command(() => confirmDeletion(review).then(api.reviews).then(show));
    const none = "None yet. Try the example, or start one with a file of your own.";
    const lines = now.map((review) => line(review, remove(review)));
    fill(list, h("h2", "Reviews"), now.length ? h("ul.entries", lines) : h("p.note", none));
    return now.every((review) => review.state !== "preparing");
  }
  if (!show(reviews)) poll(api.reviews, show, signal).catch(report);

  const pitch = h(
    "div",
    h("h1", "Proofread your syntax trees"),
    h(
      "p",
      "See the attachments that are probably wrong, correct each with one key, and take the same file back.",
    ),
    button(
      "Try the example",
      command(() => startExample(grammars)),
      { kind: "primary" },
    ),
  );
  return h(
    "div.page.home",
    h("section.hero", pitch, illustration()),
    startForm(grammars, query.get("grammar"), signal),
    list,
  );
}

/** `make run` has built the grammar. Elsewhere the review learns its own, which needs no admin. */
async function startExample(grammars) {
  const parse = ["file", await api.example("parse.conllu")];
  const query = { mode: "check", title: "Example" };
  const treebank = await api.example("treebank.conllu");
  const words = (await treebank.text()).match(/^\d+\t/gm).length;
  const isBuilt = grammars.some((each) => each.name === "example" && each.words === words);
  if (isBuilt) await api.startReview([parse], { ...query, grammar: "example" });
  else await api.startReview([parse, ["treebank", treebank]], query);
}

function illustration() {
  const arc = (word, head, label, ...kinds) => ({ word, head, label, kinds });
  const forms = ["They", "ate", "soup", "with", "spoons"];
  return drawArcs({
    words: forms.map((form) => ({ form, caption: "", kinds: [] })),
    above: [
      arc(1, 2, "nsubj"),
      arc(3, 2, "obj"),
      arc(4, 5, "case"),
      arc(5, 3, "? nmod", "suspect"),
    ],
    below: [arc(5, 2, "obl", "suggested")],
    title: "In “They ate soup with spoons”, spoons is attached to soup, and should be to ate.",
  }).picture;
}

function line(review, remove) {
  const title = review.title ?? "New review";
  const about = [describe(review), " · ", said(review.author), ", ", date(review.created)];
  return h(
    "li",
    h("div", h("a", { href: `#/reviews/${review.id}` }, said(title)), h("small", about)),
    standing(review),
    button("Delete", remove, { kind: "quiet", "aria-label": `Delete ${title}` }),
  );
}

function standing(review) {
  const { state, job, progress, mode, groups, groups_judged } = review;
  if (state === "preparing") return jobProgress(job);
  if (state === "failed") return h("div.job", h("span.badge.high", "Failed"));
  if (mode === "consistency") {
    return h("div.job", bar(groups_judged, groups), h("small", judgedOf(review)));
  }
  const [{ reviewed, items }, errors] = [progress, errorsOf(review)];
  return h(
    "div.job",
    bar(reviewed, items),
    h("small", `${number(reviewed)} of ${number(items)} reviewed, ${counted(errors, "error")}`),
  );
}

async function confirmDeletion({ id, title }) {
  const text = h(
    "p",
    h("b", said(title ?? "It")),
    " and all its decisions will be gone for everyone. Export it first if you need them.",
  );
  if (await ask("Delete this review?", text, "Delete", { kind: "danger" }))
    await api.review(id).remove();
}
