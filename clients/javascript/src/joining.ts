/** Joining the answers for the batches into the answer for the whole input. */

import type { Batch } from "./batches.js";
import type { Schemas } from "./routes.js";

type Answer = Partial<Schemas["Scores"] & Schemas["Changes"]>;
type Group = Schemas["Group"];
type Suspect = Schemas["Suspect"];
type Placed = { file?: string | null; line?: number | null; index?: number | null };

export interface Selection {
  top?: string;
  suspects_only?: boolean;
}

// The server lists this many instances of a variant.
const MOST_INSTANCES = 10;

/** How many words a `top` such as "50" or "5%" stands for. */
export function amount(top: string, words: number): number {
  if (!`${top}`.endsWith("%")) return Number(top);
  return Math.ceil((Math.round(parseFloat(top) * 1e6) * words) / 1e8);
}

/** Remove from the CoNLL-U of an answer the line that its batch borrowed. */
export function ownText(answer: string, { borrowed }: Batch): string {
  return borrowed ? answer.slice(answer.indexOf("\n") + 1) : answer;
}

export function joined(parts: [Answer, Batch][], { top, suspects_only }: Selection): Answer {
  let sentences = 0;
  for (const [answer, batch] of parts) {
    place(answer, batch);
    for (const suspect of answer.suspects ?? []) suspect.sentence += sentences;
    sentences += answer.sentences?.length ?? 0;
  }
  const whole: Answer = { ...parts[0][0] };
  for (const [key, first] of Object.entries(whole)) {
    const values = parts.map(([answer]) => answer[key as keyof Answer]);
    if (Array.isArray(first)) Object.assign(whole, { [key]: values.flat() });
    if (key === "words") whole.words = (values as number[]).reduce((sum, words) => sum + words);
  }
  whole.groups &&= joinedGroups(whole.groups);
  whole.warnings &&= distinct(whole.warnings);
  whole.suspects?.sort((a, b) => lowest(a) - lowest(b) || +b.flagged - +a.flagged);
  const words = whole.sentences?.reduce((sum, each) => sum + each.words.length, 0) ?? 0;
  if (top !== undefined) whole.suspects?.splice(amount(top, words));
  return suspects_only ? { ...whole, sentences: [], groups: [] } : whole;
}

/** Give everything in a batch's answer its position in the file. */
function place(answer: Answer, { file, borrowed, linesBefore, sentencesBefore }: Batch): void {
  const nuclei = answer.groups?.flatMap((group) => group.nuclei) ?? [];
  const instances = nuclei.flatMap((nucleus) => nucleus.variants[1].instances);
  const { sentences, suspects, changes, problems, warnings } = answer;
  const lists: (Placed[] | undefined)[] = [sentences, suspects, changes, problems, warnings];
  for (const item of [...lists, instances].flatMap((list): Placed[] => list ?? [])) {
    if (item.line && file) item.file = file;
    if (item.line) item.line += linesBefore - borrowed;
    if (typeof item.index === "number") item.index += sentencesBefore;
  }
}

function lowest(word: Suspect): number {
  return Math.min(word.score, ...(word.cells ?? []).map((cell) => cell.score));
}

/** Keep the first warning of each kind in each file, and every one about an edge in DEPS. */
function distinct(warnings: Schemas["Remark"][]): Schemas["Remark"][] {
  const seen = new Set<string>();
  return warnings.filter(({ code, file, message }) => {
    // The numbers and examples in a message differ between batches for the same fault.
    const kind = JSON.stringify([file, message.replace(/\d+|\(".*"\)/g, "")]);
    return code === "check_deps" || (!seen.has(kind) && seen.add(kind));
  });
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
