// The page that the service serves.

import { keyInUse, showKey } from "./core/access.js";
import { api } from "./core/api.js";
import { h } from "./core/dom.js";
import { run } from "./core/frame.js";
import { abandonReads } from "./core/http.js";
import { remembered } from "./core/memory.js";
import { grammarsView } from "./home/grammars.js";
import { homeView } from "./home/home.js";
import { reviewView } from "./review/review.js";

function view(route) {
  abandonReads();
  const [place, id, ...rest] = route.path;
  if (place === "reviews" && id) {
    return reviewView(api.review(id), `#/reviews/${encodeURIComponent(id)}`, rest, route);
  }
  return place === "grammars" ? grammarsView(route) : homeView(route);
}

const author = remembered("author", "");
const name = h("input", {
  value: author.get(),
  maxlength: 100,
  size: 12,
  dir: "auto",
  placeholder: "Your name",
  "aria-label": "Your name, for the log of decisions",
  oninput: () => author.set(name.value.replace(/\p{Cc}/gu, " ").trim()),
  // Or the keys for the next decisions would be typed into the name.
  onkeydown: ({ key, isComposing }) => {
    if (["Enter", "Escape"].includes(key) && !isComposing) name.blur();
  },
});

run(view, {
  links: [
    h("a", { href: "#/" }, "Reviews"),
    h("a", { href: "#/grammars" }, "Grammars"),
    h("a", { href: "docs" }, "API"),
  ],
  tools: [keyInUse, name],
});
showKey();
