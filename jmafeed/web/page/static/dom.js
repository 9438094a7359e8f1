// Building elements. Text enters the page through `textContent` here, and in no other way.

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child || child === 0)
    .map((child) =>
      child instanceof Node ? child : Object.assign(new Text(), { textContent: child }),
    );
}

/** `el("a.tag", {href, onclick}, "text", child)`. Null and false attributes are left out. */
export function el(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const [name, value] of Object.entries(rest[0]?.constructor === Object ? rest.shift() : {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  element.append(...nodes(rest));
  return element;
}

/** Replace the children. Those with a `data-key` stay focused, open and scrolled as they were. */
export function fill(parent, ...children) {
  const keyed = () => [...parent.querySelectorAll("[data-key]")];
  const focused = document.activeElement?.dataset.key;
  const before = new Map(keyed().map((each) => [each.dataset.key, [each.open, each.scrollLeft]]));
  parent.replaceChildren(...nodes(children));
  for (const each of keyed()) {
    const [open, scrollLeft] = before.get(each.dataset.key) ?? [];
    if (open !== undefined) each.open = open;
    if (scrollLeft) each.scrollLeft = scrollLeft;
    if (each.dataset.key === focused) each.focus({ preventScroll: true });
  }
}

/** Each column is `[heading, row => content, class]`. `rowClass` gives a row's class. */
export function table(name, columns, rows, rowClass = () => null) {
  const heading = ([title, , kind]) => el("th", { scope: "col", class: kind }, title);
  const cells = (row) =>
    columns.map(([, content, kind]) => el("td", { class: kind }, content(row)));
  return el(
    "div.scrolls",
    { tabindex: 0, role: "region", "aria-label": name, "data-key": `table ${name}` },
    el(
      "table",
      el("thead", el("tr", columns.map(heading))),
      el(
        "tbody",
        rows.map((row) => el("tr", { class: rowClass(row) }, cells(row))),
      ),
    ),
  );
}

export function folding(key, summary, content, open = false) {
  const handle = el("summary", { "data-key": `${key} summary` }, summary);
  return el("details", { "data-key": key, open }, handle, content);
}

/** Each choice is `[value, text]`. A value that is none of them is offered too, as it is in use. */
export function menu(attributes, choices, value) {
  const all = choices.some(([each]) => each === value) ? choices : [...choices, [value, value]];
  const option = ([each, text]) => el("option", { value: each, selected: each === value }, text);
  return el("select", attributes, all.map(option));
}

export const labelled = (text, control) => el("label", el("span", text), control);
export const tag = (text, tone = "plain") => el(`span.tag.${tone}`, text);
