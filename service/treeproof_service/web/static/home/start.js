// The form that starts a review.

import { api } from "../core/api.js";
import { field, fill, form, h, select } from "../core/dom.js";
import { encodingInput, fileField } from "../core/files.js";
import { remembered } from "../core/memory.js";
import { report } from "../core/notices.js";
import { counted } from "../core/wording.js";

const MODES = [
  ["check", "Check against a grammar", "For a parser's output. Takes seconds."],
  ["audit", "Audit against itself", "For a treebank. Learns from the file, in minutes."],
  ["consistency", "Find contradictions", "Phrases analysed in two ways. Penn trees too."],
  ["parse", "Parse and correct", "For text with no trees: one tokenised sentence on each line."],
  ["sample", "Review a random sample", "Whole sentences, to calibrate a grammar to your parser."],
];
const NEEDS_GRAMMAR = ["check", "parse", "sample"];
const TWO_FILES = [
  ["", "Decide by their sentences"],
  ["true", "Two annotators"],
  ["false", "One treebank"],
];
const LEFT_OUT = [
  ["", "Nothing"],
  ["xpos", "xpos"],
  ["feats", "feats"],
];
const SEEDS = 1e9 - 2;

/** With no `wanted` grammar, it offers the one that was used last. */
export function startForm(grammars, wanted, signal) {
  const upload = fileField(
    "or drop them here: CoNLL-U, other CoNLL formats, Penn trees, or text to parse",
    signal,
  );
  const last = remembered("grammar", "");
  const names = grammars.map(({ name, words }) => [name, `${name} (${counted(words, "word")})`]);
  const controls = {
    grammar: select(names, wanted ?? last.get(), { onchange: () => offerProfiles() }),
    profile: select([["", "None"]]),
    opinions: h("input", { type: "file", multiple: true }),
    words: h("input", { type: "number", min: 1, max: 100000, value: 2000 }),
    lang: h("input", { pattern: "[a-z]{2,3}", placeholder: "none", size: 6 }),
    ignore: select(LEFT_OUT),
    annotators: select(TWO_FILES),
    encoding: encodingInput(),
    title: h("input", { maxlength: 200, placeholder: "its file's", size: 14, dir: "auto" }),
  };
  const fields = {
    grammar: field("Grammar", controls.grammar),
    profile: field("Profile", controls.profile),
    opinions: field("Other parsers' output, as second opinions", controls.opinions),
    words: field("Words", controls.words),
    lang: field("UD rules for the language", controls.lang),
    ignore: field("Leave out", controls.ignore),
    annotators: field("Two files are", controls.annotators),
    encoding: field("Encoding", controls.encoding),
    title: field("Title", controls.title),
  };
  const problem = h("p.error", { role: "alert" });
  const submit = h("button.primary", "Start the review");

  async function offerProfiles() {
    fill(controls.profile, h("option", { value: "" }, "None"));
    const name = controls.grammar.value;
    const profiles = name ? (await api.grammar(name).catch(report))?.profiles : null;
    if (name !== controls.grammar.value || !profiles) return;
    controls.profile.append(...profiles.map((each) => h("option", each.name)));
  }

  function showFields() {
    const mode = node.elements.mode.value;
    const shown = { words: mode === "sample", encoding: true, title: true };
    shown.lang = shown.ignore = mode === "audit";
    shown.annotators = mode === "consistency";
    shown.grammar = NEEDS_GRAMMAR.includes(mode);
    shown.profile = shown.opinions = shown.grammar && mode !== "parse";
    for (const [name, each] of Object.entries(fields)) {
      each.hidden = controls[name].disabled = !shown[name];
    }
  }

  async function send() {
    const files = upload.files();
    if (!files.length) return fill(problem, "Choose or drop a file, or paste some trees first.");
    const { opinions, ...settings } = controls;
    const others = opinions.disabled ? [] : [...opinions.files];
    const used = Object.entries(settings).filter(([, control]) => !control.disabled);
    const query = Object.fromEntries(used.map(([name, control]) => [name, control.value.trim()]));
    if (query.grammar) last.set(query.grammar);
    fill(problem);
    fill(submit, "Uploading…").disabled = true;
    try {
      const mode = node.elements.mode.value;
      const rest = { mode, rules: query.lang && "ud", columns: mode === "audit" ? "all" : "" };
      // Or each sample of a file would be the same one.
      if (mode === "sample") rest.seed = Math.floor(Math.random() * SEEDS);
      await api.startReview(
        [...files.map((file) => ["file", file]), ...others.map((file) => ["second_opinion", file])],
        { ...query, ...rest },
      );
    } catch (error) {
      fill(problem, error.message);
      fill(submit, "Start the review").disabled = false;
    }
  }

  const choice = ([value, title, text]) => {
    const disabled = !grammars.length && NEEDS_GRAMMAR.includes(value);
    const checked = value === (grammars.length ? "check" : "audit");
    const radio = h("input", {
      type: "radio",
      name: "mode",
      value,
      checked,
      disabled,
      onchange: showFields,
    });
    return h("label.mode", radio, h("span", h("b", title), h("small", text)));
  };
  const node = form(
    "form.card.start",
    send,
    h("h2", "Review your own file"),
    upload.node,
    h("fieldset.modes", h("legend.unseen", "How"), MODES.map(choice)),
    !grammars.length &&
      h(
        "p.note",
        "There is no grammar yet. ",
        h("a", { href: "#/grammars" }, "Build one from a treebank"),
        ".",
      ),
    h("div.row.bottom.settings", Object.values(fields), submit),
    problem,
  );
  showFields();
  offerProfiles();
  return node;
}
