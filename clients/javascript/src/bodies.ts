/** From what a caller gives to what `fetch` sends, and back. */

import { TreeproofError } from "./http.js";
import type { Schemas } from "./routes.js";

/** A file's text or bytes, or sentences as objects. */
export type Source = string | Blob | BufferSource | Schemas["ParsedSentences"];

export function file(source: Source): Blob {
  if (source instanceof Blob) return source;
  const isRaw =
    typeof source === "string" || source instanceof ArrayBuffer || ArrayBuffer.isView(source);
  return new Blob([isRaw ? (source as BlobPart) : JSON.stringify(source)]);
}

/** A multipart form, with one file or more under each field. */
export function form(fields: Record<string, Source | Source[] | undefined>): FormData {
  const data = new FormData();
  let count = 0;
  for (const [field, sources] of Object.entries(fields)) {
    for (const source of [sources ?? []].flat()) {
      data.append(field, file(source), nameOf(source, field, ++count));
    }
  }
  return data;
}

/** The name under which a form sends its file of this number. */
export function nameOf(source: Source, field: string, number: number): string {
  return source instanceof File ? source.name : `${field}${number}`;
}

export function files(sources: Source | Source[]): Blob | FormData {
  return Array.isArray(sources) ? form({ file: sources }) : file(sources);
}

/** A file comes back in its own encoding, and `Blob.text` knows only UTF-8. */
export async function text(content: Blob): Promise<string> {
  const encoding = /charset=([\w-]+)/.exec(content.type)?.[1].replaceAll("_", "-") ?? "utf-8";
  const bytes = await content.arrayBuffer();
  try {
    const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
    // Unless it streams, Node takes cp1252 for Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    const message = `The file cannot be returned whole as ${encoding} text. Save it as valid UTF-8.`;
    throw new TreeproofError(message, { cause });
  }
}
