// Learning from the corrections, and the accuracy of each round's version.

import { ask } from "../core/dialogs.js";
import { button, field, fill, form, h, table } from "../core/dom.js";
import { encodingInput, fileField } from "../core/files.js";
import { poll } from "../core/frame.js";
import { command } from "../core/keyboard.js";
import { isAbandoned, jobWatch, report } from "../core/notices.js";
import { number } from "../core/wording.js";

const EFFECTS = {
  parse: "It then parses the untouched sentences again, and puts the most instructive first.",
  check: "It then ranks the remaining items again.",
  sample: "The sample stays in its random order.",
};

export async function learningView(session, _path, route) {
  const { source, review } = session;
  const learning = await source.rounds();
  const { job } = learning;
  const isRunning = ({ job }) => ["queued", "running"].includes(job?.state);
  const about = h(
    "p",
    `This builds a new version of ${review.grammar.name} from its treebank and your decisions. `,
    EFFECTS[review.mode],
    " Everyone can go on working meanwhile, and the grammar's active version does not change.",
  );
  let control = startForm(source, learning, route);
  if (isRunning(learning)) {
    const { bar, show } = jobWatch(job);
    const isOver = (now) => {
      show(now.job);
      return !isRunning(now);
    };
    poll(source.rounds, isOver, route.signal).then(route.show, report);
    control = bar;
  }
  return h(
    "div.page",
    h("section.card", h("h2", "Learn from the corrections"), about, control),
    h(
      "section.card.rounds",
      h("h2", "Accuracy, round by round"),
      roundTable(session, learning, route),
    ),
  );
}

function startForm(source, { job, needs_treebank }, route) {
  const upload = needs_treebank && fileField("or drop the grammar's treebank here", route.signal);
  const encoding = encodingInput();
  const failure = job?.state === "failed" && `The last round failed. ${job.error}`;
  const problem = h("p.error", { role: "alert" }, failure);
  const success = job?.state === "finished" && `✓ Round ${job.result.round} is done.`;
  async function start() {
    const fields = upload ? upload.files().map((file) => ["file", file]) : [];
    if (upload && !fields.length) return fill(problem, "Choose or drop the treebank first.");
    try {
      await source.learn(fields, { encoding: encoding.value.trim() });
      await route.show();
    } catch (error) {
      if (!isAbandoned(error)) fill(problem, error.message);
    }
  }
  return form(
    "form.start",
    command(start),
    upload && [h("p", "This grammar does not hold its treebank, so please add it."), upload.node],
    h(
      "div.row.bottom",
      upload && field("Encoding", encoding),
      h("button.primary", "Learn from the corrections"),
    ),
    success && h("p", { role: "status" }, success),
    problem,
  );
}

function roundTable({ source, review }, { rounds, active }, route) {
  const { name } = review.grammar;
  async function activate(version) {
    const text = h("p", `Everyone who uses ${name} will then get version ${version}.`);
    if (!(await ask("Make this version active?", text, "Make it active"))) return;
    await source.activate(name, version);
    await route.show();
  }
  const row = ({ round, version, learned_words, sentences, words, errors, accuracy }) => [
    round ? `${round}` : "Start",
    h("code", version),
    ...[learned_words, sentences, words, errors].map(number),
    accuracy === null ? "–" : h("b", `${accuracy.toFixed(1)}%`),
    version === active
      ? h("span.badge.low", "active")
      : button(
          "Make active",
          command(() => activate(version)),
        ),
  ];
  const columns = ["Round", "Version", "Words learned", "Sentences finished", "Their words"];
  return [
    table([...columns, "Corrected", "Accuracy", ""], rounds.map(row)),
    h(
      "p.note",
      "A sentence is finished when all of its items are decided. The accuracy is the share of its ",
      "words whose head and label stayed as they were. Doubtful sentences come first, so it is no ",
      "estimate for the whole file, and errors that nobody noticed are not counted.",
    ),
  ];
}
