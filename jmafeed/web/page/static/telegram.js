// How a telegram's heading is written. A drill or a test says so before anything else.

import { tag } from "./dom.js";
import { placeName } from "./origin.js";
import { UNKNOWN, say, toSecond, zoned } from "./wording.js";

// Control/Status and Head/InfoType, as JMA writes them.
const LIVE = "通常";
const ISSUE = "発表";
const ENGLISH = new Map([
  ["訓練", "DRILL"],
  ["試験", "TEST"],
  ["訂正", "Correction"],
  ["取消", "Cancellation"],
  ["遅延", "Delayed"],
]);

const word = (japanese) => say(ENGLISH.get(japanese) ?? japanese, japanese);
const isExercise = ({ status }) => Boolean(status) && status !== LIVE;
export const telegramClass = (telegram) => (isExercise(telegram) ? "exercise" : null);

function type(telegram) {
  const { status, info_type, serial } = telegram;
  return [
    isExercise(telegram) && tag(word(status) + say(", not real", "（実際の地震ではない）"), "bad"),
    telegram.type ?? UNKNOWN,
    serial != null && ` #${serial}`,
    info_type && info_type !== ISSUE && [" ", tag(word(info_type), "warning")],
  ];
}

export const telegramColumns = () => [
  [zoned(say("Issued", "発表時刻")), (row) => toSecond(row.issued_at)],
  [say("Type", "種別"), type],
  [say("Title", "標題"), (row) => row.title && placeName(row.title)],
];

export const isAboutAnEarthquake = (telegram) =>
  telegram.outcome === "accepted" && !isExercise(telegram);
