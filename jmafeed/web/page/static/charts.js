// The view of every chart, with a form whose state is the address.

import { changed, fresh, go, link, parameter } from "./address.js";
import { group, groupsOf, optionFields, valuesOf } from "./chart-fields.js";
import { el, fill, labelled, menu } from "./dom.js";
import { on } from "./live.js";
import { picture } from "./picture.js";
import { read } from "./server.js";
import { language, say, zone } from "./wording.js";

export function showCharts(main, signal) {
  const form = el("form.panel", { onsubmit: submit });
  const chart = picture(signal);
  const command = el("code");
  fill(main, form, el("section.panel", chart.element, el("pre.command", command)));
  let offer = null;

  function submit(event) {
    event.preventDefault();
    go(changed(valuesOf(form)));
    chart.element.scrollIntoView({ block: "nearest" });
  }

  async function update() {
    try {
      offer ??= await read("charts", {}, signal);
    } catch (error) {
      return fill(form, el("p.bad", error.message));
    }
    const kind = offer.kinds.find(({ name }) => name === parameter("chart")) ?? offer.kinds[0];
    const groups = groupsOf(kind, offer.areas);
    const kinds = offer.kinds.map(({ name, title }) => [name, title[language()]]);
    const onchange = () => go(changed(valuesOf(form)));
    fill(
      form,
      labelled(
        say("Chart", "図の種類"),
        menu({ name: "chart", onchange, "data-key": "chart" }, kinds, kind.name),
      ),
      optionFields(kind),
      groups.map(group),
      el(
        "p.actions",
        el("button.primary", { "data-key": "draw" }, say("Draw", "作図")),
        link(
          fresh({ view: "charts", chart: kind.name }),
          { "data-key": "clear" },
          say("Clear", "条件を消去"),
        ),
      ),
    );
    // The address may also hold the values of other kinds, which are kept for the way back.
    const names = [...kind.options, ...groups.flatMap(([, , fields]) => fields)].map(
      ({ name }) => name,
    );
    const given = names.filter(parameter).map((name) => [name, parameter(name)]);
    command.textContent = commandLine(kind, given);
    chart.show(kind.name, kind.title[language()], Object.fromEntries(given));
  }

  on("gap", () => offer || update(), signal);
  update();
  return update;
}

/** The command that draws the same, quoted so that it is safe to paste into a shell. */
function commandLine(kind, given) {
  const quoted = (value) =>
    /^[\w.,:+-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
  const out = `${kind.name}.png`;
  const flags = [...given, ["language", language()], ["time-zone", zone()], ["out", out]];
  const written = ([name, value]) =>
    kind.options.some((option) => option.name === name && option.type === "bool")
      ? `--${name}`
      : `--${name} ${quoted(value)}`;
  return `jmafeed plot ${kind.name} ${flags.map(written).join(" ")}`;
}
