/** Splitting a large parse between its sentences. */

/** A part of a file that is sent in one request. */
export interface Batch {
  body: Blob;
  file?: string;
  /** How many lines at the start of `body` were copied from the start of the file. */
  borrowed: number;
  /** How many lines and sentences of the file come before the batch's own. */
  linesBefore: number;
  sentencesBefore: number;
}

export interface Size {
  bytes: number;
  words: number;
}

// A sentence starts after a blank line, with a comment or with the id of its first word.
const SENTENCE_START = /(?<=\n\r?\n)(?=#|1[\t.-])/;
const BLANK_LINE = /\n\r?\n/;
const WORD = /^\d+\t/m;
// These are tried on text with a character for each byte, which is how a byte order mark looks.
const COLUMNS = /^(ï»¿)?#\s*global\.columns.*\r?\n/i;
const PLAIN_START = /^(ï»¿)?(\s|#.*\r?\n)*\d+(-\d+)?\t/;
// The server needs the whole file to tell that its cells stand in a spreadsheet's quotes.
const QUOTED = /\t"""|^"#/m;

/** Split CoNLL whose cells are parted by tabs, in any encoding but UTF-16 and 32, or gzipped. */
export async function split(given: Blob, size: Size, file?: string): Promise<Batch[]> {
  const content = await unpacked(given);
  const text = new TextDecoder("latin1").decode(await content.arrayBuffer());
  const whole = { body: given, file, borrowed: 0, linesBefore: 0, sentencesBefore: 0 };
  if (!PLAIN_START.test(text) || QUOTED.test(text)) return [whole];

  const columns = content.slice(0, COLUMNS.exec(text)?.[0].length ?? 0);
  const starts = [{ byte: 0, linesBefore: 0, sentencesBefore: 0 }];
  const at = { ...starts[0] };
  for (const sentence of text.split(SENTENCE_START)) {
    const [last, lines] = [starts[starts.length - 1], sentence.split("\n").length - 1];
    // A small remainder joins its batch, since a few sentences can look like another scheme.
    const isFull = at.byte - last.byte >= size.bytes && text.length - at.byte > size.bytes / 4;
    const isTooLong = at.linesBefore - last.linesBefore + lines >= size.words;
    if (at.byte > last.byte && (isFull || isTooLong)) starts.push({ ...at });
    at.byte += sentence.length;
    at.linesBefore += lines;
    at.sentencesBefore += sentence.split(BLANK_LINE).filter((block) => WORD.test(block)).length;
  }
  return starts.map(({ byte, ...before }, number) => {
    const own = content.slice(byte, starts[number + 1]?.byte);
    const borrowed = byte && columns.size ? 1 : 0;
    return { ...before, file, borrowed, body: borrowed ? new Blob([columns, own]) : own };
  });
}

async function unpacked(content: Blob): Promise<Blob> {
  const [first, second] = new Uint8Array(await content.slice(0, 2).arrayBuffer());
  if (first !== 0x1f || second !== 0x8b) return content;
  const stream = content.stream().pipeThrough(new DecompressionStream("gzip"));
  // If it is damaged, the server will say so.
  return new Response(stream).blob().catch(() => content);
}
