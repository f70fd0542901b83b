// The broken sentences of the upload, and the warnings about the rest.

import { button, fill, h } from "../core/dom.js";
import { command } from "../core/keyboard.js";
import { state } from "../core/notices.js";
import { counted, remarkTable } from "../core/wording.js";

export async function problemsView({ source, review, base, readOnly }) {
  if (!review.skipped && !review.warnings) {
    const back = h("a.button", { href: `${base}/` }, "Go on with the review");
    return state(
      "No problems",
      "Every sentence could be read, and nothing called for a warning.",
      back,
    );
  }
  const node = h("div.page");
  const [problems, warnings] = [[], []];
  let pages = 0;
  const fate = readOnly ? "They were not checked." : "The export has them just as they were.";

  async function extend() {
    const page = await source.problems(++pages);
    problems.push(...page.problems);
    warnings.push(...page.warnings);
    fill(
      node,
      problems.length > 0 &&
        h(
          "section.card",
          h("h2", counted(review.skipped, "broken sentence")),
          h("p.note", `${fate} To review them too, mend these lines and start again.`),
          remarkTable(problems),
        ),
      warnings.length > 0 &&
        h("section.card", h("h2", counted(review.warnings, "warning")), remarkTable(warnings)),
      page.more && button("Show more", command(extend)),
    );
  }
  await extend();
  return node;
}
