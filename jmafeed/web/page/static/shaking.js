// One earthquake's stations: surface intensities, and VXSE47's bedrock values report by report.

import { el, folding, table } from "./dom.js";
import { NOT_RECEIVED, badge, classOf, strength } from "./intensity.js";
import { placeName } from "./origin.js";
import { count, fixed, say, timeOfDay, zone } from "./wording.js";

// As many as are read at a glance. The rest are a click away.
const STRONGEST = 6;

const reportOf = ({ serial, issued_at }) => `${serial} ${issued_at}`;
const stationName = (row) => placeName(row.station_name || row.station_code);

function grouped(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    if (!groups.has(keyOf(row))) groups.set(keyOf(row), []);
    groups.get(keyOf(row)).push(row);
  }
  return groups;
}

/** The chosen VXSE47; or else the surface intensities; or, until they come, the last VXSE47. */
export function stationsToMap({ intensities, realtime, cancelled_realtime }, report) {
  if (!report && (intensities.length || !realtime.length || cancelled_realtime.length)) {
    return { rows: intensities, caption: say("Stations: observed intensity", "観測点：震度") };
  }
  const rows = realtime.filter((row) => reportOf(row) === (report ?? reportOf(realtime.at(-1))));
  const name = `VXSE47 #${rows[0]?.serial}`;
  return { rows, caption: say(`Stations: ${name}, on bedrock`, `観測点：${name}（工学的基盤）`) };
}

export function observedSection(readings) {
  const classes = [...grouped(readings, classOf)].sort(([a], [b]) => strength(b) - strength(a));
  const title = say("Observed intensity", "各地の震度");
  return folding(
    "observed",
    `${title} (${count(readings.length)})`,
    [classes.map(oneClass), unplaced(readings)],
    true,
  );
}

function oneClass([intensity, rows]) {
  const unheard = say("5- or more is likely, but not received: ", "震度5弱以上と推定（未入電）：");
  const names = (some) =>
    some.map((row, index) => [index > 0 && say(", ", "、"), stationName(row)]);
  const line = el(
    "span.names",
    intensity === NOT_RECEIVED && unheard,
    names(rows.slice(0, STRONGEST)),
  );
  const handle = [badge(intensity), el("span.number", count(rows.length)), line];
  return el("div.class", folding(`class ${intensity}`, handle, el("p", names(rows))));
}

function unplaced(readings) {
  const missing = new Set(
    readings.filter((row) => row.latitude == null).map((row) => row.station_code),
  );
  const number = count(missing.size);
  return (
    missing.size > 0 &&
    el(
      "p.note",
      say(
        `Not on the map, for lack of a position: ${number}. See `,
        `位置が不明で地図にない観測点：${number}。`,
      ),
      el("code", "jmafeed stations --help"),
      say(".", " を参照。"),
    )
  );
}

/** `choice` is `{report, all}`, and `choose` changes it. */
export function realtimeSection({ realtime: readings, cancelled_realtime }, choice, choose) {
  const reports = [...grouped(readings, reportOf)];
  const peak = (rows) =>
    Math.max(...rows.map((row) => strength(row.intensity) + (row.k ?? 0) / 100));
  const stations = [...grouped(readings, (row) => row.station_code).values()];
  stations.sort((a, b) => peak(b) - peak(a));

  const column = ([report, [{ serial, issued_at }]]) => {
    const pressed = report === choice.report;
    const onclick = () => choose({ report: pressed ? null : report });
    const attributes = { onclick, "aria-pressed": String(pressed), "data-key": report };
    const cell = (rows) => {
      const row = rows.find((each) => reportOf(each) === report);
      return row && badge(row.intensity, row.k == null ? null : fixed(row.k, 1));
    };
    return [
      el("button", attributes, `#${serial}`, el("small", timeOfDay(issued_at))),
      cell,
      "report",
    ];
  };
  const columns = [[say("Station", "観測点"), ([row]) => stationName(row)], ...reports.map(column)];
  const title = say("Real-time intensity, VXSE47", "リアルタイム震度 VXSE47");
  const toggle = el(
    "button",
    { onclick: () => choose({ all: !choice.all }), "data-key": "all stations" },
    choice.all
      ? say("Strongest only", "上位のみ")
      : say(`All ${stations.length} stations`, `全 ${stations.length} 点`),
  );
  const note = say(
    `On engineering bedrock: not comparable with observed intensity. Times in ${zone()}. Press a serial to map it.`,
    `工学的基盤での値で、地表の震度とは比較できません。時刻は ${zone()}。報数を押すと地図に表示します。`,
  );
  const cancellation = ({ jma_event_id: id }) =>
    say(
      `JMA cancelled the VXSE47 series of EventID ${id}.`,
      `EventID ${id} の VXSE47 は取り消されました。`,
    );
  const content = [
    cancelled_realtime.map((series) => el("p.notice.bad", cancellation(series))),
    el("p.note", note),
    table(title, columns, choice.all ? stations : stations.slice(0, STRONGEST)),
    stations.length > STRONGEST && toggle,
    unplaced(readings),
  ];
  return folding("realtime", `${title} (${reports.length})`, content, true);
}
