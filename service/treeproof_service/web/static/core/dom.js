// Making elements. Text only ever becomes a text node, so nothing that users wrote is markup.

const SVG = "http://www.w3.org/2000/svg";

/** `h("p.note", {title}, "text", child)`. The attributes may be left out. */
export function h(name, ...rest) {
  return build((tag) => document.createElement(tag), name, rest);
}

export function s(name, ...rest) {
  return build((tag) => document.createElementNS(SVG, tag), name, rest);
}

function build(create, name, rest) {
  const [tag, ...classes] = name.split(".");
  const node = create(tag);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (key === "class") classes.push(...[value].flat().filter(Boolean));
    else if (isGiven(value)) node.setAttribute(key, value === true ? "" : value);
  }
  if (classes.length) node.classList.add(...classes);
  return fill(node, rest);
}

/** Replace a node's children. Lists are flattened, and false and null left out. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(isGiven));
  return node;
}

function isGiven(value) {
  return value !== undefined && value !== null && value !== false;
}

/** Users' text, which keeps its own direction and cannot reorder ours. */
export function said(text) {
  return h("bdi", text);
}

/** With `key`, it shows the key that does the same. */
export function button(label, onclick, { key, kind, ...attributes } = {}) {
  const all = { type: "button", class: kind, onclick, "aria-keyshortcuts": key, ...attributes };
  return h("button", all, label, key && h("kbd", { "aria-hidden": "true" }, key));
}

export function field(label, control, hint) {
  return h("label.field", h("span", label), control, hint && h("small", hint));
}

/** `options` are pairs of a value and its text. */
export function select(options, chosen, attributes = {}) {
  const option = ([value, text]) => h("option", { value, selected: value === chosen }, text);
  return h("select", attributes, options.map(option));
}

/** A form that the page handles itself. */
export function form(name, onsubmit, ...children) {
  const submit = (event) => {
    event.preventDefault();
    onsubmit(event);
  };
  return h(name, { onsubmit: submit }, children);
}

export function table(headings, rows) {
  const head = h(
    "tr",
    headings.map((heading) => h("th", { scope: "col" }, heading)),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      cells.map((cell) => h("td", cell)),
    ),
  );
  return h("table", h("thead", head), h("tbody", body));
}

/** Scroll a list, and not the window, until one of its lines shows. */
export function reveal(line, list) {
  const [inner, outer] = [line.getBoundingClientRect(), list.getBoundingClientRect()];
  const margin = Math.min(inner.height, (outer.height - inner.height) / 2);
  list.scrollTop += Math.max(0, inner.bottom + margin - outer.bottom);
  list.scrollTop -= Math.max(0, outer.top + margin - inner.top);
}
