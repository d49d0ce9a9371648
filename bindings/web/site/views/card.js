// One picture, with what is known about it.

import { causeOf } from "../failure.js";
import { compressPng } from "../png.js";
import { find, make, save, showImage } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Picture} Picture */
/** @typedef {import("../facts.js").FileFacts} FileFacts */
/** @typedef {import("../facts.js").Report} Report */

// A smaller picture is enlarged by a whole factor.
const LEAST_SIDE = 512;

/**
 * Leaves out the columns that are empty.
 * @param {string} caption
 * @param {string[]} heads
 * @param {string[][]} rows
 */
function table(caption, heads, rows) {
  const isUsed = (/** @type {string} */ _, /** @type {number} */ i) =>
    rows.some((row) => row[i] !== "");
  /**
   * @param {"th" | "td"} tag
   * @param {string[]} cells
   */
  const line = (tag, cells) =>
    make("tr", "", ...cells.filter(isUsed).map((text) => make(tag, "", text)));
  const head = make("thead", "", line("th", heads));
  const body = make("tbody", "", ...rows.map((row) => line("td", row)));
  return rows.length > 0 ? [make("table", "", make("caption", "", caption), head, body)] : [];
}

/**
 * @param {FileFacts} facts
 * @param {Report | null} report
 */
function tables({ receptions, layers }, report) {
  const heard = receptions.map(({ station, time, frequency, note, bits, isSoft }) => [
    station,
    time,
    frequency,
    note,
    `${words.whole(bits)} ${isSoft ? "soft" : "hard"}`,
  ]);
  const sent = layers.map(({ isSign, plane, bits }, i) => [
    String(i + 1),
    isSign ? "signs" : "magnitudes",
    String(plane),
    words.whole(bits),
    report?.decoded[i] ? "yes" : "no",
  ]);
  return [
    ...table("Receptions", ["Station", "Time", "Frequency", "Note", "Bits"], heard),
    ...table("Layers", ["Layer", "Holds", "Plane", "Air bits", "Decoded"], sent),
  ];
}

/**
 * @param {FileFacts} facts
 * @param {Report | null} report
 * @param {import("../facts.js").Arrival[]} arrivals
 */
function terms(facts, report, arrivals) {
  const stations = new Set(facts.receptions.map(({ station }) => station).filter(Boolean));
  const ofWhole =
    report?.isComplete || facts.shortLayers > 0
      ? ""
      : `\n${words.decibels(facts.psnr)} when complete`;
  const about = report && Number.isFinite(report.psnr) ? "about " : "";
  return Object.entries({
    Sender: facts.sender,
    Taken: facts.taken.replace("T", " ").replace("Z", " UTC"),
    Position: facts.position.replace(/,([^,]*),(.*)/, ",$1 at $2 m").replace(",", ", "),
    Comment: facts.comment,
    Channel: report ? words.channel(report.channel) : "",
    "Planned for": words.channel(facts.plannedChannel),
    Quality: report ? about + words.decibels(report.psnr) + ofWhole : "",
    Heard: arrivals.map(words.arrival).join("\n"),
    Stations: [...stations].join(", "),
    Picture: words.shape(facts),
    "On the air": words.size(facts.airBits / 8),
  })
    .filter(([, value]) => value !== "")
    .flatMap(([term, value]) => [make("dt", "", term), make("dd", "", value)]);
}

/**
 * @param {FileFacts} facts
 * @param {Report} report
 */
function advice(facts, report) {
  if (report.isComplete) {
    return "";
  }
  return facts.shortLayers > 0
    ? "The sender left its lowest layers short, so it can never be complete."
    : `It needs ${words.need(report)}. ` +
        "Another capture of this picture, such as another station’s, may complete it.";
}

export class Card {
  element;
  #picture;
  /** @type {import("../facts.js").Arrival[]} */
  #arrivals = [];

  /**
   * @param {Picture} picture
   * @param {() => void} onRemove
   */
  constructor(picture, onRemove) {
    const template = find(document, "#card", HTMLTemplateElement);
    const { identity } = picture.facts;
    this.element = find(document.importNode(template.content, true), "article", HTMLElement);
    this.element.setAttribute("aria-label", `Picture ${identity}`);
    this.#picture = picture;
    this.#part(".save-png").onclick = () => this.#savePng();
    this.#part(".save-jscc").onclick = () => save(this.jscc, `${identity}.jscc`);
    this.#part(".remove").onclick = onRemove;
  }

  get jscc() {
    return this.#picture.jscc;
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.element, selector, HTMLElement);
  }

  async #savePng() {
    const { decoded, facts } = this.#picture;
    const button = this.#part(".save-png");
    if (typeof decoded === "string" || button.hasAttribute("aria-busy")) {
      return;
    }
    button.setAttribute("aria-busy", "true");
    try {
      save(await compressPng(decoded.png), `${facts.identity}.png`);
    } catch (failure) {
      this.#part(".left-out").textContent = `The PNG could not be made: ${causeOf(failure)}`;
    }
    button.removeAttribute("aria-busy");
  }

  /** @param {Report | null} report */
  #showLayers(report) {
    const { layers } = this.#picture.facts;
    const segments = layers.map(({ bits }, i) => {
      const segment = make("span", report?.decoded[i] ? "decoded" : "");
      segment.style.flexGrow = String(bits);
      return segment;
    });
    const count = report?.decoded.filter(Boolean).length ?? 0;
    this.#part(".layers").replaceChildren(...segments);
    this.#part(".layer-count").textContent =
      `${count} of ${words.counted(layers.length, "layer")} decoded`;
  }

  /** @param {Picture} picture */
  show(picture) {
    const { facts, decoded, arrivals } = (this.#picture = picture);
    const result = typeof decoded === "string" ? null : decoded;
    const report = result?.report ?? null;
    this.#arrivals.push(...arrivals);
    const id = this.#arrivals.length > 0 ? ` ${this.#arrivals[0].id}` : "";
    const title = `Picture${id}`;
    const [level, state] = !report
      ? ["bad", "Not decoded"]
      : report.isComplete
        ? ["good", "Complete"]
        : ["warning", "Degraded"];

    const image = find(this.element, "img", HTMLImageElement);
    const zoom = Math.max(1, Math.floor(LEAST_SIDE / Math.max(facts.width, facts.height)));
    image.width = zoom * facts.width;
    image.height = zoom * facts.height;
    image.classList.toggle("enlarged", zoom > 1);
    image.alt = `${title}, ${words.shape(facts)}`;
    showImage(image, result?.png.file ?? null);

    this.#part("h2").textContent = title;
    this.#part(".identity").textContent = facts.identity;
    this.#part(".badge").textContent = state;
    this.#part(".badge").dataset.level = level;
    this.#showLayers(report);
    this.#part(".advice").textContent = report
      ? advice(facts, report)
      : `It cannot be decoded: ${decoded}`;
    this.#part("dl").replaceChildren(...terms(facts, report, this.#arrivals));
    this.#part(".tables").replaceChildren(...tables(facts, report));
    this.#part(".save-png").hidden = result === null;
    this.#part(".left-out").textContent = result?.leftOut
      ? `The PNG leaves out ${result.leftOut}. The .jscc file keeps everything.`
      : "";
  }

  remove() {
    showImage(find(this.element, "img", HTMLImageElement), null);
    this.element.remove();
  }
}
