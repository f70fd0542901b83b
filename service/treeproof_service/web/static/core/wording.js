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
