// The view of the experiment: the forecasts in force, one of them drawn, and the scoreboard.

import { changed, fresh, link, parameter } from "./address.js";
import { el, fill, table, tag } from "./dom.js";
import { on } from "./live.js";
import { picture } from "./picture.js";
import { coalesced, read } from "./server.js";
import { UNKNOWN, count, fixed, say, term, toMinute, zoned } from "./wording.js";

const TESTS = ["N", "NB", "L", "CL", "M", "S"];

export function showForecasts(main, signal) {
  const current = el("section.panel");
  const scores = el("section.panel", { hidden: true });
  const chart = picture(signal);
  const drawn = el("section.panel.drawn", { hidden: true }, chart.element);
  const notice = say(
    "Research output. These forecasts are not JMA warnings or predictions, and are no basis for safety decisions.",
    "研究目的の計算結果です。気象庁の警報や予知情報ではありません。防災上の判断には使わないでください。",
  );
  fill(main, el("p.notice.warning", notice), el("div.tables", current, scores), drawn);
  let experiment = null;
  let drawnId = null;

  function update() {
    if (!experiment) return;
    const id = parameter("forecast") || String(experiment.current[0]?.id ?? "");
    fill(current, currentForecasts(experiment.current, id));
    fill(scores, scoreboard(experiment.scoreboard));
    scores.hidden = false;
    drawn.hidden = !id;
    if (id && id !== drawnId) {
      chart.show("forecast", say("Forecast map", "予測分布図"), { "forecast-id": id });
      if (drawnId && parameter("forecast")) drawn.scrollIntoView({ block: "nearest" });
    }
    drawnId = id;
  }

  const reload = coalesced(async () => {
    try {
      experiment = await read("experiment", {}, signal);
    } catch (error) {
      return fill(current, el("p.bad", error.message));
    }
    update();
  }, 2000);

  on("event", ({ type }) => /^(forecast|evaluation)\./.test(type) && reload(), signal);
  on("gap", reload, signal);
  reload();
  return update;
}

const expected = (value) => (value < 10 ? value.toPrecision(2) : count(Math.round(value)));
const signed = (value) => (value > 0 ? "+" : "") + fixed(value, 2);
const isReference = (row) => row.model === "uniform" && row.kind === "round";
const region = (row) => [row.region, row.approximate_region && "*"];
const remarks = ({ kind, retrospective }) => [
  " ",
  kind === "update" && tag(say("update", "臨時"), "warning"),
  kind === "submission" && tag(say("submitted", "外部提出")),
  kind !== "update" && retrospective && tag(say("retrospective", "事後")),
];

function currentForecasts(rows, chosenId) {
  const title = say("Current forecasts", "現在の予測");
  if (!rows.length) {
    const none = say(
      "None yet. The experiment must be on, and needs a hypocentre list to learn from: ",
      "まだありません。予測実験を有効にし、学習用の震源リストを取り込んでください：",
    );
    return [el("h2", title), el("p", none, el("code", "jmafeed import PATH"))];
  }
  const model = (row) => [
    link(changed({ forecast: row.id }), { "data-key": row.id }, row.model),
    remarks(row),
  ];
  const soFar = (row) =>
    row.observed == null ? UNKNOWN : `${row.observed} / ${expected(row.expected_so_far)}`;
  const columns = [
    [say("Region", "領域"), region],
    [say("Model", "モデル"), model],
    [zoned(say("From", "開始")), (row) => toMinute(row.starts_at)],
    [say("For", "期間"), (row) => (row.class ? term(row.class) : `→ ${toMinute(row.ends_at)}`)],
    ["M ≥", (row) => fixed(row.min_magnitude, 1), "number"],
    [say("Expected", "期待個数"), (row) => expected(row.expected), "number"],
    [say("Seen / due", "観測 / 期待"), soFar, "number"],
    [say("Tests so far", "暫定の検定"), verdicts],
  ];
  const note = say(
    "Seen / due: earthquakes observed, and expected in the time elapsed. ✓ not rejected, ✕ rejected. * The cells follow jmafeed's outline, not the official list.",
    "観測 / 期待：経過した期間の観測個数と期待個数。✓ 棄却されず、✕ 棄却。* 領域は公式の格子ではなく近似です。",
  );
  const rowClass = (row) => (String(row.id) === chosenId ? "chosen" : null);
  return [el("h2", title), table(title, columns, rows, rowClass), el("p.note", note)];
}

function verdicts({ id, tests }) {
  const decided = TESTS.filter((name) => tests?.[name]?.passed != null);
  if (!decided.length) return UNKNOWN;
  const tags = decided.map((name) =>
    tests[name].passed ? tag(`${name} ✓`) : tag(`${name} ✕`, "bad"),
  );
  return link(
    fresh({ view: "charts", chart: "tests", "forecast-id": id }),
    { "data-key": `tests ${id}` },
    tags,
  );
}

function scoreboard(rows) {
  const title = say("Scoreboard", "成績表");
  if (!rows.length) {
    return [
      el("h2", title),
      el("p", say("No forecast has been tested yet.", "検定済みの予測はまだありません。")),
    ];
  }
  const gain = (row) => {
    const address = fresh({ view: "charts", chart: "gain", region: row.region, class: row.class });
    const value = row.information_gain;
    if (isReference(row)) return say("reference", "基準");
    return value == null ? UNKNOWN : link(address, {}, signed(value));
  };
  const roundMean = (row) =>
    isReference(row) || row.mean_round_gain == null ? UNKNOWN : signed(row.mean_round_gain);
  const byNumber = (row) => `${count(row.n_rejected)} / ${count(row.nb_rejected)}`;
  const columns = [
    [say("Region", "領域"), region],
    [say("Class", "クラス"), (row) => term(row.class)],
    [say("Model", "モデル"), (row) => [row.model, remarks(row)]],
    [say("Gain", "情報利得"), gain, "number"],
    [say("Round mean", "ラウンド平均"), roundMean, "number"],
    [say("Observed", "観測"), (row) => count(row.observed), "number"],
    [say("Expected", "期待"), (row) => expected(row.expected), "number"],
    [say("Rounds", "ラウンド"), (row) => count(row.rounds), "number"],
    [say("Provisional", "うち暫定"), (row) => count(row.provisional), "number"],
    [say("Rejected", "うち棄却"), (row) => count(row.rejected), "number"],
    ["N / NB", byNumber, "number"],
  ];
  const note = say(
    "Gain: information per earthquake over the uniform model, in natural logarithms. Round mean: the mean gain of the rounds that had an earthquake. Rejected: rounds that failed N, L, CL, M or S. N / NB: rounds whose number of earthquakes was rejected under a Poisson law, and under a negative binomial one. A retrospective forecast was made after its window began. * The cells follow jmafeed's outline.",
    "情報利得：一様モデルに対する地震1個あたりの値（自然対数）。ラウンド平均：地震のあったラウンドごとの情報利得の平均。棄却：N・L・CL・M・S のいずれかで棄却されたラウンド。N / NB：地震数がポアソン分布／負の二項分布で棄却されたラウンド。事後：期間の開始後に作成された予測。* 領域は近似です。",
  );
  return [el("h2", title), table(title, columns, rows), el("p.note", note)];
}
