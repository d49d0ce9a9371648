// One picture, with what is known about it.

import { causeOf } from "../failure.js";
import { compressPng } from "../png.js";
import { advice, details, mainFacts, reportOf } from "./card-facts.js";
import { find, make, part, save, say } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Picture} Picture */

// A smaller picture is enlarged with sharp pixels.
const LEAST_SMOOTH_SIDE = 160;

export class Card {
  element;
  picture;
  #image;
  #details;

  /**
   * @param {Picture} picture
   * @param {import("./card-image.js").CardImage} image
   * @param {(picture: Picture) => void} onRemove
   */
  constructor(picture, image, onRemove) {
    const template = find(document, "#card", HTMLTemplateElement);
    this.element = part(document.importNode(template.content, true), "article");
    this.element.setAttribute("aria-label", `Picture ${picture.key}`);
    this.picture = picture;
    this.#image = image;
    this.#part(".stage").append(image.element);
    this.#details = find(this.element, "details", HTMLDetailsElement);
    this.#details.ontoggle = () => this.#showDetails();
    this.#part(".save-png").onclick = () => this.#savePng();
    this.#part(".save-jscc").onclick = () => save(this.picture.jscc, `${picture.key}.jscc`);
    this.#part(".remove").onclick = () => onRemove(this.picture);
    this.show(picture);
  }

  /** @param {string} selector */
  #part(selector) {
    return part(this.element, selector);
  }

  async #savePng() {
    const { decoded, key } = this.picture;
    const button = this.#part(".save-png");
    if (typeof decoded === "string" || button.hasAttribute("aria-busy")) {
      return;
    }
    button.setAttribute("aria-busy", "true");
    try {
      save(await compressPng(decoded.png), `${key}.png`);
    } catch (failure) {
      say(this.#part(".left-out"), `The PNG could not be made: ${causeOf(failure)}`);
    }
    button.removeAttribute("aria-busy");
  }

  #showDetails() {
    this.#part(".tables").replaceChildren(...(this.#details.open ? details(this.picture) : []));
  }

  #showLayers() {
    const { layers } = this.picture.facts;
    const decoded = reportOf(this.picture)?.decoded ?? [];
    const segments = layers.map(({ bits }, i) => {
      const segment = make("span", decoded[i] ? "decoded" : "");
      segment.style.flexGrow = String(bits);
      return segment;
    });
    this.#part(".layers").replaceChildren(...segments);
    const count = decoded.filter(Boolean).length;
    say(this.#part(".layer-count"), `${count} of ${words.counted(layers.length, "layer")}`);
  }

  #showImage() {
    const { facts, decoded } = this.picture;
    const image = this.#image.element;
    image.style.setProperty("--shape", String(facts.width / facts.height));
    image.classList.toggle("enlarged", Math.max(facts.width, facts.height) < LEAST_SMOOTH_SIDE);
    image.classList.toggle("has-alpha", facts.hasAlpha);
    this.#image.describe(facts, `${words.title(facts)}, ${words.shape(facts)}`);
    this.#image.show(typeof decoded === "string" ? null : decoded.png.file);
  }

  /** @param {Picture} picture */
  show(picture) {
    const { facts, decoded, keptAt } = (this.picture = picture);
    const report = reportOf(picture);
    const [level, state] = !report
      ? ["bad", "Not decoded"]
      : report.isComplete
        ? ["good", "Complete"]
        : ["warning", "Not complete"];
    const when = facts.firstHeard
      ? `Received ${words.moment(facts.firstHeard)}`
      : `Opened ${words.moment(keptAt)}`;
    const leftOut = typeof decoded === "string" ? "" : decoded.leftOut;

    this.#showImage();
    this.#showLayers();
    this.#showDetails();
    say(this.#part("h2"), words.title(facts));
    say(this.#part(".when"), when);
    say(this.#part(".badge"), state);
    this.#part(".badge").dataset.level = level;
    say(this.#part(".advice"), advice(picture));
    this.#part(".facts").replaceChildren(...mainFacts(picture));
    this.#part(".save-png").hidden = report === null;
    say(
      this.#part(".left-out"),
      leftOut && `The PNG leaves out ${leftOut}. The .jscc file keeps everything.`,
    );
  }

  remove() {
    this.#image.show(null);
    this.element.remove();
  }
}
