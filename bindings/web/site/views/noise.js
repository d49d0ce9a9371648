// The view that sends a photograph through noise, beside JPEG.

import { exampleCapture } from "../embedded.js";
import { causeOf } from "../failure.js";
import { Activity } from "./activity.js";
import { find, offerChoice, showImage } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../worker/trial.js").Sent} Sent */
/** @typedef {import("../worker/trial.js").Outcome} Outcome */
/** @typedef {{source: File, isCapture: boolean}} Photograph */

// The slider's stops, in flipped bits for each 100,000. The first few are where bare JPEG fails.
const STOPS = [
  0,
  1,
  10,
  100,
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 20, 25].map((n) => 1000 * n),
];
const FIRST_STOP = STOPS.indexOf(5000);

export class NoiseView {
  #view;
  #engine;
  #activity;
  #slider;
  #rate;
  /** @type {Photograph | null} */
  #photograph = null;
  /** @type {{photograph: Photograph, rate: string, sent: Sent} | null} */
  #encoded = null;
  #seed = 1;
  #isBusy = false;
  #isStale = false;

  /**
   * @param {HTMLElement} view
   * @param {import("../engine.js").Engine} engine
   */
  constructor(view, engine) {
    this.#view = view;
    this.#engine = engine;
    this.#activity = new Activity(view);
    this.#slider = find(view, "#noise-level", HTMLInputElement);
    this.#rate = find(view, "#air-rate", HTMLSelectElement);
    this.#slider.max = String(STOPS.length - 1);
    this.#slider.value = String(FIRST_STOP);
    this.#slider.oninput = this.#rate.onchange = () => this.#update();
    offerChoice(view, (files) => this.take(files));
    find(view, ".reseed", HTMLButtonElement).onclick = () => {
      this.#seed++;
      this.#update();
    };
  }

  /** Starts with the example, so that there is something to try. */
  async enter() {
    if (this.#photograph === null) {
      const source = await exampleCapture();
      this.#photograph ??= { source, isCapture: true };
      await this.#update();
    }
  }

  /** @param {File[]} files */
  async take([source]) {
    this.#photograph = { source, isCapture: false };
    await this.#update();
  }

  get #errorRate() {
    return STOPS[this.#slider.valueAsNumber] / 100_000;
  }

  /** Changes that come during the work count as one. */
  async #update() {
    const level = `${words.percent(this.#errorRate)} of the bits flipped`;
    this.#slider.setAttribute("aria-valuetext", level);
    find(this.#view, ".level", HTMLElement).textContent = level;
    this.#isStale = true;
    if (this.#isBusy) {
      return;
    }
    this.#isBusy = true;
    while (this.#isStale && this.#photograph !== null) {
      const photograph = this.#photograph;
      this.#isStale = false;
      try {
        await this.#run(await this.#encode(photograph));
      } catch (failure) {
        this.#activity.end(`${photograph.source.name}: ${causeOf(failure)}`, "failed");
        // The controls go back to what the pictures show.
        if (this.#photograph === photograph && this.#encoded !== null) {
          this.#photograph = this.#encoded.photograph;
          this.#rate.value = this.#encoded.rate;
        }
      }
    }
    this.#isBusy = false;
  }

  /** @param {Photograph} photograph */
  async #encode(photograph) {
    const rate = this.#rate.value;
    if (this.#encoded?.photograph !== photograph || this.#encoded.rate !== rate) {
      const sent = await this.#engine.run("send", { ...photograph, rate: Number(rate) }, (news) => {
        if (news.kind === "progress") {
          this.#activity.show(news);
        }
      });
      this.#encoded = { photograph, rate, sent };
    }
    return this.#encoded.sent;
  }

  /** @param {Sent} sent */
  async #run(sent) {
    const { width, height } = sent.original;
    const panels = find(this.#view, ".panels", HTMLElement);
    panels.setAttribute("aria-busy", "true");
    const job = { sent, errorRate: this.#errorRate, seed: this.#seed };
    const heard = await this.#engine
      .run("suffer", job, () => {})
      .finally(() => panels.removeAttribute("aria-busy"));
    panels.style.setProperty("--shape", `${width} / ${height}`);
    for (const name of /** @type {const} */ (["jscc", "bare", "coded"])) {
      this.#showPanel(find(panels, `.${name}`, HTMLElement), heard[name]);
    }
    const flipped = `${words.whole(heard.flipped)} of ${words.whole(8 * sent.stream.length)} bits were flipped`;
    this.#activity.end(
      `${width} × ${height} pixels in ${words.counted(sent.stream.length, "byte")}. ${flipped}.`,
      "done",
    );
  }

  /**
   * @param {HTMLElement} panel
   * @param {Outcome} outcome
   */
  #showPanel(panel, outcome) {
    showImage(find(panel, "img", HTMLImageElement), outcome.image);
    find(panel, ".nothing", HTMLElement).hidden = outcome.image !== null;
    find(panel, ".score", HTMLElement).textContent =
      outcome.image !== null ? words.decibels(outcome.psnr) : "";
    find(panel, ".remark", HTMLElement).textContent = outcome.remark;
  }
}
