// Whether the page can be believed just now: lamps in the header, and banners for what is wrong.

import { fresh, link } from "./address.js";
import { el, fill } from "./dom.js";
import { live } from "./live.js";
import { count, say, toSecond, zone } from "./wording.js";

export const lamp = (ok, text) => el(`span.lamp.${ok ? "good" : "bad"}`, ok ? "● " : "✕ ", text);

export function showHealth() {
  const { status, reachable, streaming, lostAt } = live;
  const lamps = [
    streaming && lamp(true, say("Connected", "接続中")),
    lostAt && lamp(false, say("Not updating", "更新停止")),
    reachable && status?.sources.map(({ ok, name }) => lamp(ok, name)),
  ];
  const attributes = { "data-key": "health", title: say("Sources", "受信状況") };
  const shown = streaming || lostAt || status;
  fill(
    document.querySelector("#health"),
    shown && link(fresh({ view: "sources" }), attributes, lamps),
  );

  const banners = document.querySelector("#banners");
  const wanted = [
    status?.demo && el("p.demo", demoNotice()),
    problems().map((p) => el("p.bad", p)),
  ];
  const next = el("div", wanted);
  // A screen reader would read them out again each time that they were replaced.
  if (next.textContent !== banners.textContent) fill(banners, [...next.children]);
}

function demoNotice() {
  return say(
    "DEMO: synthetic data or a replay. Nothing here is happening now.",
    "デモ：架空のデータまたは過去の電文の再生です。いま起きている地震ではありません。",
  );
}

function problems() {
  const { status, reachable, lostAt } = live;
  const since = `${toSecond(lostAt)} ${zone()}`;
  const stale =
    lostAt &&
    say(
      `This page has not been updated since ${since}. Reconnecting…`,
      `${since} から更新されていません。再接続しています…`,
    );
  if (!status || !reachable) return [stale].filter(Boolean);
  const spooled = count(status.spooled);
  return [
    stale,
    status.database_problem &&
      say(
        `${status.database_problem}. Telegrams waiting on disk: ${spooled}.`,
        `データベースに接続できません（${status.database_problem}）。保存待ちの電文：${spooled} 通。`,
      ),
    status.spool_problem,
    ...status.problems,
    !status.sources.length && say("No source is switched on.", "有効な受信元がありません。"),
    ...status.sources.filter(({ ok }) => !ok).map(({ name, detail }) => `${name}: ${detail}`),
  ].filter(Boolean);
}
