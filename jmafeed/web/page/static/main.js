// The page's entry: it shows the view that the address names.

import { parameter } from "./address.js";
import { showCharts } from "./charts.js";
import { fill } from "./dom.js";
import { showEarthquakes } from "./earthquakes.js";
import { showForecasts } from "./forecasts.js";
import { showClock, showFrame } from "./frame.js";
import { showHealth } from "./health.js";
import { connect, on } from "./live.js";
import { showSources } from "./sources.js";
import { language, zone } from "./wording.js";

// Each `show(main, signal)` keeps its view current until the signal aborts, and may return a
// function to be called when the address changes within the view.
const VIEWS = [
  { name: "", title: ["Earthquakes", "地震"], show: showEarthquakes },
  { name: "forecasts", title: ["Forecasts", "予測"], show: showForecasts },
  { name: "charts", title: ["Charts", "図"], show: showCharts },
  { name: "sources", title: ["Sources", "受信状況"], show: showSources },
];

let shown = null;

function followAddress() {
  const view = VIEWS.find(({ name }) => name === parameter("view")) ?? VIEWS[0];
  const key = [view.name, language(), zone()].join();
  showFrame(VIEWS, view);
  showHealth();
  if (key === shown?.key) return shown.update?.();
  shown?.life.abort();
  const main = document.querySelector("main");
  const life = new AbortController();
  main.className = view.name || "earthquakes";
  fill(main);
  shown = { key, life, update: view.show(main, life.signal) };
}

addEventListener("popstate", followAddress);
on("status", showHealth);
setInterval(showClock, 250);
followAddress();
connect();
