import { Client, type Schemas } from "treeproof-client";

const client = new Client();
const scores: Schemas["Scores"] = await client.score("", { grammar: "en", method: "wall" });
export const head: number | undefined = scores.sentences[0].words[0].revision?.head;

// @ts-expect-error: no such method
await client.score("", { grammar: "en", method: "walls" });
// @ts-expect-error: no such option
await client.repair("", { grammar: "en", method: "wall" });
// @ts-expect-error: no such field
(await client.job("")).status;
