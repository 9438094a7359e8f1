// JMA's intensity classes. Their colours are in page.css.

import { el } from "./dom.js";
import { UNKNOWN, say } from "./wording.js";

// A station that JMA believes to have reached 5-lower, but has not heard from.
export const NOT_RECEIVED = "not_received_5_lower_or_more";
// From weakest to strongest. Plain 5 and 6 were in use until September 1996.
const CLASSES = ["0", "1", "2", "3", "4", NOT_RECEIVED, "5-", "5", "5+", "6-", "6", "6+", "7"];

/** A station's class, or null when it is unknown. */
export function classOf({ intensity, intensity_note }) {
  return intensity ?? (intensity_note === NOT_RECEIVED ? NOT_RECEIVED : null);
}

export const strength = (intensity) => CLASSES.indexOf(intensity);
export const symbol = (intensity) => (intensity === NOT_RECEIVED ? "?" : (intensity ?? UNKNOWN));

export function badge(intensity, text) {
  const name = say(symbol(intensity), symbol(intensity).replace("-", "弱").replace("+", "強"));
  const title = intensity && `${say("Intensity", "震度")} ${name}`;
  return el("span.intensity", { "data-intensity": intensity ?? "none", title }, text ?? name);
}
