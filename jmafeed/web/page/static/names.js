// JMA's English names of regions. Events carry only the Japanese, so the page holds the dictionary.

import { on } from "./live.js";
import { read } from "./server.js";
import { language } from "./wording.js";

// A new install has no names for its first minute, and JMA seldom changes one.
const EMPTY_MS = 60e3;

export const known = { names: new Map(), areas: [] };

/** A name in the reader's language. Intensity areas lack the 地方 that some regions end in. */
export function translated(name) {
  if (language() === "ja") return name;
  return known.names.get(name) ?? known.names.get(`${name}地方`) ?? name;
}

/** Reads the names and the named areas, and calls `onRead`. Until then names are in Japanese. */
export function followNames(onRead, signal) {
  async function reload() {
    const answer = await read("names", {}, signal).catch(() => null);
    if (!answer || signal.aborted) return;
    const isNew = answer.names.length > 0 || !known.areas.length;
    known.names = new Map(answer.names.map((row) => [row.region_name, row.region_name_en]));
    known.areas = answer.areas;
    if (isNew) onRead();
  }
  on("gap", reload, signal);
  const timer = setInterval(() => known.names.size || reload(), EMPTY_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  reload();
}
