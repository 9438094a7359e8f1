// What the newest report of an earthquake says of a tsunami.

import { el } from "./dom.js";
import { language, say, toMinute, zone } from "./wording.js";

const NO_THREAT = "This earthquake poses no tsunami threat.";
// Our own English for the codes of JMA's fixed comments.
const ENGLISH = new Map([
  ["0203", NO_THREAT],
  ["0211", "A tsunami warning or advisory is in force."],
  ["0212", "The sea level may change slightly on Japan's coasts, but no damage is feared."],
  ["0213", "The sea level will go on changing for a while: take care when bathing or fishing."],
  ["0214", "The sea level will go on changing for a while: take care when fishing."],
  ["0215", NO_THREAT],
  ["0216", "If the hypocentre is under the sea, there may be a tsunami."],
  ["0221", "A tsunami is possible across much of the Pacific."],
  ["0222", "A tsunami is possible in the Pacific."],
  ["0223", "A tsunami is possible in the north-west Pacific."],
  ["0224", "A tsunami is possible across much of the Indian Ocean."],
  ["0225", "A tsunami is possible in the Indian Ocean."],
  ["0226", "A tsunami is possible near the epicentre."],
  ["0227", "A small tsunami is possible near the epicentre, but no damage is feared."],
  ["0228", "A shallow earthquake of this size under the sea can cause a tsunami."],
  ["0229", "Whether a tsunami will reach Japan is being assessed."],
  ["0230", "No tsunami from this earthquake will affect Japan."],
]);
const ALL_CLEAR = ["0203", "0215", "0230"];

/** A row of `tsunami_comments`. JMA's own words are always shown, as a code may be unknown here. */
export function tsunamiNotice({ tsunami_comment, tsunami_codes: codes, type, issued_at }) {
  const isClear = codes.length > 0 && codes.every((code) => ALL_CLEAR.includes(code));
  const english = language() === "en" && codes.map((code) => ENGLISH.get(code)).join(" ");
  const time = `${toMinute(issued_at)} ${zone()}`;
  return el(
    isClear ? "p.tsunami" : "p.tsunami.notice.warning",
    // The time comes first, or "is in force" would be read as the present.
    el("span.note", say(`As of ${time} (${type}):`, `${time} 時点（${type}）：`)),
    english && [english, " "],
    el("span", { lang: "ja" }, tsunami_comment),
    el(
      "span.note",
      say("For tsunami warnings now in force, see JMA.", "最新の津波警報等は気象庁の発表を確認してください。"),
    ),
  );
}
