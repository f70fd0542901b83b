// Numbers, dates and analyses as people read them.

import { h, said, table } from "./dom.js";

const RIGHT_TO_LEFT =
  /[\p{sc=Arab}\p{sc=Hebr}\p{sc=Syrc}\p{sc=Thaa}\p{sc=Nkoo}\p{sc=Adlm}\p{sc=Samr}\p{sc=Phnx}]/u;

export function number(count) {
  return count.toLocaleString("en");
}

export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** An estimate is not worth more than two digits. */
export function roughly(count) {
  return number(Number(count.toPrecision(2)));
}

export function percent(probability) {
  if (probability === null || probability === undefined) return "";
  if (probability < 0.005) return "<1%";
  return probability >= 0.995 ? ">99%" : `${Math.round(100 * probability)}%`;
}

export function date(text) {
  return new Date(text).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

export function place({ file, line }) {
  return [file, line].filter(Boolean).join(":");
}

export function remarkTable(remarks) {
  const row = (remark) => [h("code", said(place(remark) || "All files")), remark.message];
  return table(["Where", "What"], remarks.map(row));
}

/** By most of the words, since a sentence in Hebrew may well start with a Latin name. */
export function direction(forms) {
  const lettered = forms.filter((form) => /\p{L}/u.test(form));
  const leftward = lettered.filter((form) => RIGHT_TO_LEFT.test(form));
  return leftward.length && 2 * leftward.length >= lettered.length ? "rtl" : "ltr";
}

/** Such as "obl of ate 3". */
export function attachment(head, headForm, deprel) {
  const governor = head ? [h("b", said(headForm)), h("sub", `${head}`)] : "the sentence";
  return [h("code", said(deprel)), " of ", governor];
}

export function attachmentIn(words, { head, deprel }) {
  return attachment(head, words[head - 1]?.form, deprel);
}

// The cells of a word that can be changed besides its arc, with their names.
export const CELLS = { tag: "tag", lemma: "lemma", xpos: "XPOS", feats: "features" };

export function featuresIn(cell) {
  return cell && cell !== "_" ? cell.split("|") : [];
}

/** How an analysis differs from a word in those cells, such as ["as NOUN", "no Case"]. */
export function cellChanges(analysis, word) {
  const differs = (cell) => analysis[cell] && analysis[cell] !== word[cell];
  const [before, after] = [word.feats, analysis.feats ?? word.feats].map(featuresIn);
  const name = (feature) => feature.split("=")[0];
  const dropped = before.map(name).filter((each) => !after.map(name).includes(each));
  return [
    differs("tag") && ["as ", analysis.tag],
    differs("lemma") && ["lemma ", analysis.lemma],
    differs("xpos") && ["XPOS ", analysis.xpos],
    ...after.filter((each) => !before.includes(each)).map((each) => ["", each]),
    ...dropped.map((each) => ["no ", each]),
  ].filter(Boolean);
}

export function withCellChanges(analysis, word) {
  return cellChanges(analysis, word).map(([lead, value]) => [", ", lead, h("code", said(value))]);
}

export function listed(names) {
  return [...new Set(names)].map((name, index) => [index > 0 && ", ", h("b", said(name))]);
}
