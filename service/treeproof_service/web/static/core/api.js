// The routes that the page calls. Paths are relative, so it also works below a proxy's prefix.

import { download, json, quietly, send } from "./http.js";
import { remembered } from "./memory.js";

const get = (path, query) => json("GET", path, { query });
const put = (path, content) => json("PUT", path, { body: JSON.stringify(content) });
const ofGrammar = (name) => `v1/grammars/${encodeURIComponent(name)}`;
const activate = (name, version) => put(`${ofGrammar(name)}/active`, { version });

/** `fields` are pairs of a name and a file. */
function upload(path, fields, query) {
  const body = new FormData();
  for (const [name, file] of fields) body.append(name, file, file.name);
  return json("POST", path, { body, query });
}

/** What is gone already need not be deleted. */
async function remove(path) {
  try {
    await send("DELETE", path);
  } catch (error) {
    if (error.status !== 404) throw error;
  }
}

async function diagram({ words }) {
  const parsed = words.map(({ form, tag, head, deprel }) => ({ form, upos: tag, head, deprel }));
  const body = JSON.stringify({ sentences: [{ words: parsed }] });
  const options = { body, query: { standalone: "false" }, isRead: true };
  return (await json("POST", "v1/diagrams", options)).diagrams[0].svg;
}

async function startReview(fields, query) {
  const author = remembered("author", "").get();
  const { id } = await upload("v1/reviews", fields, { ...query, author });
  location.hash = `#/reviews/${id}`;
}

function review(id) {
  const base = `v1/reviews/${encodeURIComponent(id)}`;
  const ofGroup = (group) => `${base}/groups/${encodeURIComponent(group)}`;
  return {
    show: () => get(base),
    remove: () => remove(base),
    rename: (title) => put(`${base}/title`, { title }),
    claim: (holder, content) => quietly("PUT", `${base}/claims/${holder}`, content),
    release: (holder) => quietly("DELETE", `${base}/claims/${holder}`),
    items: (query) => get(`${base}/items`, query),
    sentence: (number) => get(`${base}/sentences/${number}`),
    diagram,
    groups: (query) => get(`${base}/groups`, query),
    group: (group, query) => get(ofGroup(group), query),
    preview: (group, query) => get(`${ofGroup(group)}/preview`, query),
    problems: (page) => get(`${base}/problems`, { page }),
    act: (action, content) => put(`${base}/actions/${action}`, content),
    undo: (action, author) => json("DELETE", `${base}/actions/${action}`, { query: { author } }),
    rounds: () => get(`${base}/rounds`),
    learn: (fields, query) =>
      fields.length ? upload(`${base}/rounds`, fields, query) : json("POST", `${base}/rounds`),
    activate,
    exportNotes: () => get(`${base}/export`),
    downloadFiles: (file) => download(`${base}/export`, { query: { file } }),
    downloadLog: () => download(`${base}/log`, { name: "decisions.json" }),
    downloadHistory: () => download(`${base}/history`, { name: "history.json" }),
    async file(name) {
      const response = await send("GET", `${base}/export`, {
        query: { file: name },
        accept: "*/*",
      });
      return new File([await response.blob()], name);
    },
    startAnother: startReview,
    profiles: async (grammar) => (await get(ofGrammar(grammar))).profiles,
    calibrate: (profile) => json("PUT", `${base}/profiles/${encodeURIComponent(profile)}`),
  };
}

export const api = {
  review,
  reviews: async () => (await get("v1/reviews")).reviews,
  startReview,
  grammars: async () => (await get("v1/grammars")).grammars,
  grammar: (name) => get(ofGrammar(name)),
  build: (name, fields, query) => upload(`${ofGrammar(name)}/builds`, fields, query),
  importGrammar: (name, file) => json("POST", `${ofGrammar(name)}/import`, { body: file }),
  activate,
  rollBack: (name) => json("POST", `${ofGrammar(name)}/rollback`, { once: true }),
  removeGrammar: (name) => remove(ofGrammar(name)),
  job: (id) => get(`v1/jobs/${id}`),
  async example(name) {
    const response = await send("GET", `web/example/${name}`, { accept: "*/*" });
    return new File([await response.blob()], name);
  },
};
