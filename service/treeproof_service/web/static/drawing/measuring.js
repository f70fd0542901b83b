// How wide a text will be. The sizes are those of styles/drawing.css.

const context = document.createElement("canvas").getContext("2d");

export const FORM = "600 17px";
export const LABEL = "600 12.5px";
export const TAG = "11px";

let family;

export function widthOf(text, font) {
  family ??= getComputedStyle(document.body).fontFamily;
  context.font = `${font} ${family}`;
  return context.measureText(text).width;
}
