// The service's messages name options of the command line. On the page, a field does the same.

const REMEDIES = [
  [
    /name its encoding: --encoding .* over HTTP\./,
    "type its encoding, such as latin-1, under Encoding.",
  ],
  [/Add --ignore (\w+) \(\?ignore=\w+\)\./, 'Start the audit again, with $1 under "Leave out".'],
  [/\(--pos \w+ builds it on (\w+)\)/, '(under Grammars, choose $1 as its "Tags")'],
  [/give --treebank FILE, or more input/, "give more input, or check against a grammar"],
  [/, or its corrected copy with --gold|, and without --no-contrast| \(--no-\w+\)/, ""],
  [/ on the page, or \?mode=consistency over HTTP/, ""],
  [/Parse it first, for example with `treeproof parse`/, 'Choose "Parse and correct" to parse it'],
  [/`treeproof parse` takes/, '"Parse and correct" takes'],
  [/ Send it as `Authorization.*/, ""],
];
const MESSAGES = ["detail", "error", "message"];

/** Reads an answer, with the page's own remedies in its messages. */
export function parseAnswer(text) {
  return JSON.parse(text, (key, value) =>
    MESSAGES.includes(key) && typeof value === "string"
      ? REMEDIES.reduce((message, remedy) => message.replace(...remedy), value)
      : value,
  );
}
