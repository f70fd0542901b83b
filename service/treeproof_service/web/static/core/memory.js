// What this browser remembers. Where it may store nothing, that lasts until the page is closed.

const held = new Map();

/** `storage` is "localStorage" or, for this tab alone, "sessionStorage". */
export function remembered(name, initial, storage = "localStorage") {
  const key = `treeproof.${name}`;
  return {
    get() {
      try {
        return JSON.parse(window[storage].getItem(key)) ?? initial;
      } catch {
        return held.get(key) ?? initial;
      }
    },
    set(value) {
      try {
        window[storage].setItem(key, JSON.stringify(value));
      } catch {
        held.set(key, value);
      }
    },
  };
}

export function randomId() {
  const digits = crypto.getRandomValues(new Uint32Array(3));
  return Array.from(digits, (each) => each.toString(36)).join("-");
}
