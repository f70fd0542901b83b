// Uploading a treebank, and watching its grammar build. A reload goes on watching.

import { api } from "../core/api.js";
import { field, fill, form, h, select } from "../core/dom.js";
import { encodingInput, fileField } from "../core/files.js";
import { poll, withQuery } from "../core/frame.js";
import { remembered } from "../core/memory.js";
import { isAbandoned, jobProgress } from "../core/notices.js";
import { counted, remarkTable } from "../core/wording.js";

const MOST_REMARKS = 100;
const TAGS = [
  ["", "UPOS, unless it is empty"],
  ["upos", "UPOS"],
  ["xpos", "XPOS"],
];
const building = remembered("builds", []);

/** Gives the form, and `update`, which is to be told the grammars whenever they change. */
export function buildForm(onBuilt, signal) {
  const upload = fileField("or drop them here: a treebank, or an exported .grammar", signal);
  const name = h("input", { required: true, maxlength: 64, placeholder: "such as en" });
  const [encoding, pos] = [encodingInput(), select(TAGS)];
  const problem = h("p.error", { role: "alert" });
  const submit = h("button.primary", "Build the grammar");
  const builds = h("ul.builds");
  const results = new Map();

  function update(grammars) {
    for (const [line, result] of results) {
      const versions = grammars.find(({ name }) => name === result.name)?.versions;
      const own = versions?.find(({ version }) => version === result.version);
      if (own) fill(line, outcome(result, own.active));
      line.hidden = !own;
    }
  }

  async function watch({ id, grammar }) {
    const line = h("li");
    builds.prepend(line);
    const isOver = (job) => {
      fill(line, h("b", grammar), jobProgress(job));
      return !["queued", "running"].includes(job.state);
    };
    try {
      const job = await poll(() => api.job(id), isOver, signal);
      if (job.state !== "finished") throw new Error(job.error ?? "The build was cancelled.");
      results.set(line, job.result);
      await onBuilt();
    } catch (error) {
      if (isAbandoned(error)) return;
      fill(line, h("p.error", { role: "alert" }, `${grammar} was not built. ${error.message}`));
    }
    building.set(building.get().filter((each) => each.id !== id));
  }

  async function send() {
    const [files, grammar] = [upload.files(), name.value.trim()];
    if (!files.length) return fill(problem, "Choose or drop a treebank first.");
    fill(problem);
    fill(submit, "Uploading…").disabled = true;
    try {
      if (files.length === 1 && files[0].name.endsWith(".grammar")) {
        const imported = await api.importGrammar(grammar, files[0]);
        const line = h("li");
        builds.prepend(line);
        results.set(line, { ...imported, name: grammar, isImported: true });
        await onBuilt();
      } else {
        const { id } = await api.build(
          grammar,
          files.map((file) => ["file", file]),
          { encoding: encoding.value.trim(), pos: pos.value },
        );
        building.set([...building.get(), { id, grammar }]);
        watch({ id, grammar });
      }
      upload.clear();
    } catch (error) {
      if (!isAbandoned(error)) fill(problem, error.message);
    }
    fill(submit, "Build the grammar").disabled = false;
  }

  for (const build of building.get()) watch(build);
  const controls = h(
    "div.row.bottom.settings",
    field("Name, new or existing", name),
    field("Tags", pos),
    field("Encoding", encoding),
    submit,
  );
  const node = form(
    "form.card.start",
    send,
    h("h2", "Build a grammar"),
    upload.node,
    controls,
    problem,
    builds,
  );
  return { node, update };
}

function outcome(result, isActive) {
  const { name, version, words, skipped, problems = [], warnings = [], isImported } = result;
  const remarks = [...warnings, ...problems].slice(0, MOST_REMARKS);
  const how = isImported
    ? `was imported${isActive ? " and is active" : ""}. It was built`
    : isActive
      ? "is active,"
      : "was built";
  return [
    h(
      "p",
      { role: "status" },
      h("b", `✓ ${name}@${version}`),
      ` ${how} from ${counted(words, "word")}. `,
      skipped > 0 && `Skipped: ${counted(skipped, "broken sentence")}. `,
      isActive && h("a", { href: withQuery("#/", { grammar: name }) }, "Start a review with it"),
    ),
    remarks.length > 0 && remarkTable(remarks),
  ];
}
