// The chance of further earthquakes around one, from the newest outlook of its sequence.

import { el, folding, table } from "./dom.js";
import { count, fixed, say, toMinute, zone } from "./wording.js";

const twoDigits = (value) => value.toLocaleString("en", { maximumSignificantDigits: 2 });

function percent(probability) {
  if (probability > 0.99) return say("over 99%", "99%超");
  if (probability < 0.001) return say("under 0.1%", "0.1%未満");
  return `${twoDigits(100 * probability)}%`;
}

function chance({ probability, times_normal }) {
  // A chance that is high at normal times too cannot be a large multiple of that.
  const tells = times_normal != null && (probability <= 0.99 || times_normal >= 2);
  const times = tells && twoDigits(times_normal);
  return [percent(probability), " ", times && el("span.note", say(`(${times}×)`, `（${times}倍）`))];
}

function number({ lower, upper, observed }) {
  return [
    lower === upper ? count(lower) : say(`${lower} to ${upper}`, `${lower}〜${upper}`),
    observed != null && el("div.note", say(`${observed} occurred`, `実際は${observed}回`)),
  ];
}

/** A table with a row for each magnitude, and a column for each window. */
function grid(name, rows, cell) {
  const windows = [
    [1, say("1 day", "1日")],
    [7, say("1 week", "1週間")],
    [30, say("30 days", "30日")],
  ];
  const at = (days, least) => rows.find((row) => row.days === days && row.min_magnitude === least);
  const columns = [
    [say("Size", "規模"), (least) => say(`M${least}+`, `M${least}以上`)],
    ...windows.map(([days, title]) => [title, (least) => cell(at(days, least)), "wraps"]),
  ];
  return table(name, columns, [...new Set(rows.map((row) => row.min_magnitude))]);
}

/** The rows of one outlook in the `outlooks` view. */
export function outlookSection(rows) {
  const [{ issued_at, radius_km, earthquake_magnitude, earthquake_time }] = rows;
  const [size, origin] = [fixed(earthquake_magnitude, 1), toMinute(earthquake_time)];
  const from = `${toMinute(issued_at)} ${zone()}`;
  const range = say("Number of earthquakes (95% range)", "地震の回数（95%の範囲）");
  return folding(
    "outlook",
    say("Outlook (research, not JMA's)", "今後の見通し（研究用・気象庁の発表ではありません）"),
    [
      el(
        "p.note",
        say(
          `The chance of at least one earthquake within ${radius_km} km of the M${size} of ` +
            `${origin}, counted from ${from}, and its multiple of the normal chance. ` +
            "It is not a warning: for safety, follow JMA.",
          `${origin} の M${size} の震央から${radius_km} km 以内で、${from} から各期間に地震が` +
            "1回以上起こる確率と、それが平常時の何倍かです。" +
            "警報ではありません。防災には気象庁の情報を利用してください。",
        ),
      ),
      grid(say("Chance of at least one", "1回以上起こる確率"), rows, chance),
      folding("outlook range", range, grid(range, rows, number)),
    ],
    true,
  );
}
