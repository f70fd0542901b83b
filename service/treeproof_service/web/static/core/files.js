// A field that takes files: chosen, dropped anywhere on the page, or pasted as text.

import { button, fill, h, said } from "./dom.js";

function size(bytes) {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function encodingInput() {
  return h("input", { placeholder: "Unicode", size: 10 });
}

export function fileField(prompt, signal) {
  let files = [];
  const list = h("ul.files");
  const text = h("textarea", {
    rows: 4,
    wrap: "off",
    spellcheck: "false",
    placeholder: "…or paste the text here",
    "aria-label": "Pasted trees",
  });
  const input = h("input", {
    type: "file",
    multiple: true,
    hidden: true,
    onchange: () => add(input.files),
  });
  const choose = button("Choose files", () => input.click());
  const node = h("div.drop", h("div.row", choose, h("span", prompt)), input, list, text);

  function show(chosen) {
    files = chosen;
    const line = (file) => {
      const remove = () => show(files.filter((each) => each !== file));
      const attributes = { kind: "quiet", "aria-label": `Remove ${file.name}` };
      return h("li", said(file.name), h("small", size(file.size)), button("×", remove, attributes));
    };
    fill(list, files.map(line));
    text.hidden = files.length > 0 && !text.value;
  }

  function add(more) {
    show([...files, ...more]);
    input.value = "";
  }

  const on = (type, handle) => document.addEventListener(type, handle, { signal });
  on("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    node.classList.add("over");
  });
  on("dragleave", () => node.classList.remove("over"));
  on("drop", (event) => {
    node.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    add(event.dataTransfer.files);
  });
  on("paste", ({ clipboardData, target }) => {
    if (clipboardData.files.length) add(clipboardData.files);
    else if (!target.closest?.("input, textarea")) {
      text.value = clipboardData.getData("text");
      text.hidden = false;
    }
  });

  return {
    node,
    files: () => (text.value.trim() ? [...files, new File([text.value], "pasted.conllu")] : files),
    clear() {
      text.value = "";
      show([]);
    },
  };
}
