// The view of the sources' health, and of the last telegrams that they brought.

import { fresh, link } from "./address.js";
import { el, fill, table, tag } from "./dom.js";
import { lamp } from "./health.js";
import { live, on } from "./live.js";
import { coalesced, read } from "./server.js";
import { isAboutAnEarthquake, telegramClass, telegramColumns } from "./telegram.js";
import { UNKNOWN, ago, say, term, toSecond, zone, zoned } from "./wording.js";

export function showSources(main, signal) {
  const sources = el("section.panel");
  const telegrams = el("section.panel");
  fill(main, sources, telegrams);
  let newest;

  // Drills and ignored telegrams make no event, so these are read with each status.
  const refresh = coalesced(async () => {
    if (live.status) fill(sources, health(live.status));
    const rows = await read("telegrams", {}, signal).catch(() => null);
    if (!rows || newest === (rows[0]?.id ?? null)) return;
    newest = rows[0]?.id ?? null;
    fill(telegrams, log(rows));
  });
  on("status", refresh, signal);
  refresh();
}

function health({ sources, version, started_at }) {
  const title = say("Sources", "受信元");
  const state = ({ ok }) => lamp(ok, ok ? say("Working", "正常") : say("Failing", "異常"));
  const columns = [
    [say("Source", "名前"), (row) => row.name],
    [say("State", "状態"), (row) => (live.reachable ? state(row) : say("Unknown", "不明"))],
    [
      say("Last success", "最終成功"),
      (row) => (row.last_success ? ago(row.last_success) : UNKNOWN),
    ],
    [say("Detail", "詳細"), (row) => row.detail, "prose"],
  ];
  const since = `${toSecond(started_at)} ${zone()}`;
  return [
    el("h2", title),
    sources.length
      ? table(title, columns, sources)
      : el("p", say("None is switched on.", "ありません。")),
    el("p.note", `jmafeed ${version}`, say(`, running since ${since}.`, `、${since} から稼働。`)),
  ];
}

function log(rows) {
  const title = say("Latest telegrams", "最近の電文");
  const eventId = (row) =>
    isAboutAnEarthquake(row)
      ? link(fresh({ earthquake: row.jma_event_id }), { "data-key": row.id }, row.jma_event_id)
      : row.jma_event_id;
  const outcome = (row) => [
    row.outcome === "rejected" ? tag(term(row.outcome), "bad") : term(row.outcome),
    row.problem && el("span.note", " ", row.problem),
  ];
  const [issued, type, heading] = telegramColumns();
  const columns = [
    [zoned(say("Received", "受信時刻")), (row) => toSecond(row.received_at)],
    type,
    ["EventID", eventId],
    issued,
    heading,
    [say("Source", "受信元"), (row) => row.source],
    [say("Outcome", "結果"), outcome, "prose"],
  ];
  const none = el("p.note", say("None has arrived yet.", "まだ届いていません。"));
  return [el("h2", title), rows.length ? table(title, columns, rows, telegramClass) : none];
}
