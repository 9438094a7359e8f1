// A chart that the daemon draws, with its downloads, or the reason why there is none.

import { el, fill } from "./dom.js";
import { address, ask } from "./server.js";
import { language, say, toSecond, zone } from "./wording.js";

export function picture(signal) {
  const status = el("p.note", { role: "status" });
  const holder = el("div.image");
  let [request, blobUrl] = [null, null];

  function release() {
    request?.abort();
    URL.revokeObjectURL(blobUrl);
  }

  async function show(kind, title, parameters) {
    release();
    const own = (request = new AbortController());
    const worded = { ...parameters, language: language(), "time-zone": zone() };
    const url = (format) =>
      address(`page/charts/${encodeURIComponent(kind)}`, { ...worded, format });
    holder.setAttribute("aria-busy", true);
    fill(status, say("Drawing…", "作図中…"));
    try {
      const blob = await (await ask(url("png"), own.signal)).blob();
      blobUrl = URL.createObjectURL(blob);
      const download = (format, href) =>
        el("a", { href, download: `${kind}.${format}` }, format.toUpperCase());
      fill(
        holder,
        el("a", { href: blobUrl, target: "_blank" }, el("img", { src: blobUrl, alt: title })),
      );
      fill(status, `${say("Drawn", "作図")} ${toSecond(Date.now())} ${zone()}`, [
        download("png", blobUrl),
        download("svg", url("svg")),
        download("pdf", url("pdf")),
      ]);
    } catch (error) {
      if (own.signal.aborted) return;
      fill(holder);
      fill(status, el("span.notice.warning", say("No chart: ", "作図できません："), error.message));
    }
    holder.removeAttribute("aria-busy");
  }

  signal.addEventListener("abort", release);
  return { element: el("figure", status, holder), show };
}
