/** Splitting a parse that is too long for the encoder, and joining the answers. */

import { type Source, file } from "./bodies.js";
import type { Schemas } from "./routes.js";

/** `own` is a part of the file. `lead` stands for the lines before it, and keeps their numbers. */
export interface Batch {
  lead: string;
  own: string;
}

type Answer = Record<string, unknown>;
type Group = Schemas["Group"];

// A sentence starts after a blank line, with a comment or with the id of its first word.
const SENTENCE_START = /(?<=\n\r?\n)(?=#|1[\t.-])/;
const COLUMNS = /^\uFEFF?#\s*global\.columns.*\n/i;
// The server lists this many instances of a variant.
const MOST_INSTANCES = 10;

/** Split CoNLL in UTF-8 into batches of at most `maxWords` lines. Other input stays in one. */
export async function split(source: Source, maxWords: number): Promise<Batch[]> {
  let text: string;
  try {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    text = decoder.decode(await file(source).arrayBuffer());
  } catch {
    return [];
  }
  const columns = COLUMNS.exec(text)?.[0] ?? "\n";
  const batches: Batch[] = [];
  let [before, size] = [0, Infinity];
  for (const sentence of text.split(SENTENCE_START)) {
    const lines = sentence.split("\n").length - 1;
    if (size + lines >= maxWords) {
      const lineEnd = sentence.includes("\r\n") ? "\r\n" : "\n";
      const first = columns === "\n" ? lineEnd : columns;
      batches.push({ lead: before ? first + lineEnd.repeat(before - 1) : "", own: "" });
      size = 0;
    }
    batches[batches.length - 1].own += sentence;
    [before, size] = [before + lines, size + lines];
  }
  return batches;
}

/** Remove from the CoNLL-U of an answer the lines that stood for the rest of the file. */
export function withoutLead(answer: string, { lead }: Batch): string {
  return answer.startsWith(lead) ? answer.slice(lead.length) : answer.trimStart();
}

/** Join the JSON of several batches: lists are appended, and the counts of words added up. */
export function joined([first, ...others]: Answer[]): Answer {
  const whole = { ...first };
  for (const [key, value] of Object.entries(first)) {
    const values = [value, ...others.map((other) => other[key])];
    if (Array.isArray(value)) whole[key] = values.flat();
    if (key === "words") whole[key] = (values as number[]).reduce((sum, words) => sum + words);
  }
  if (whole.groups) whole.groups = joinedGroups(whole.groups as Group[]);
  const warnings = (whole.warnings as object[]).map(
    (each) => [JSON.stringify(each), each] as const,
  );
  return { ...whole, warnings: [...new Map(warnings).values()] };
}

/** Each nucleus has two variants: the treebank's, and then the input's. */
function joinedGroups(groups: Group[]): Group[] {
  const byId = new Map<string, Group>();
  const variants = new Map<string, Group["nuclei"][number]["variants"][number]>();
  for (const group of groups) {
    const whole = byId.get(group.id) ?? { ...group, nuclei: [] };
    byId.set(group.id, whole);
    for (const nucleus of group.nuclei) {
      const variant = nucleus.variants[1];
      const key = JSON.stringify([group.id, nucleus.context, variant.analysis]);
      const known = variants.get(key);
      if (known) {
        known.count += variant.count;
        known.instances = [...known.instances, ...variant.instances].slice(0, MOST_INSTANCES);
      } else {
        variants.set(key, variant);
        whole.nuclei.push(nucleus);
      }
    }
  }
  return [...byId.values()];
}
