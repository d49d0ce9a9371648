// The view that sends a photograph through a simulated link, and shows what arrives beside it.

import { causeOf } from "../failure.js";
import { Player } from "../sound/player.js";
import { Activity } from "./activity.js";
import { chosen, field, find, offerChoice, part, say, showImage } from "./dom.js";
import { LINKS } from "./noise-links.js";
import {
  ALPHA_NOTE,
  drawScaled,
  examplePhotograph,
  openPhotograph,
  refusalOf,
} from "./photograph.js";
import * as words from "./words.js";

/** @typedef {import("./photograph.js").Photograph} Photograph */

// A smaller picture would have fewer bits on the air than its header takes.
const LEAST_PIXELS = 160 * 160;
// Loud noise out of the blue is no welcome.
const VOLUME = 0.35;

export class NoiseView {
  #view;
  #newEngine;
  #engine;
  #activity;
  #slider;
  #rate;
  #player = new Player();
  /** @type {Photograph | null} */
  #photograph = null;
  /** @type {import("./noise-links.js").Trial | null} Null if the photograph has to be encoded. */
  #trial = null;
  /** Counts the changes that need a new encoding. */
  #version = 0;
  #seed = 1;
  #isBusy = false;
  #isStale = false;
  /** @type {Blob | undefined} */
  #wav;
  /** @type {AbortController | null} */
  #playing = null;

  /**
   * @param {HTMLElement} view
   * @param {import("../main.js").Station} station
   */
  constructor(view, { newEngine }) {
    this.#view = view;
    this.#newEngine = newEngine;
    this.#engine = newEngine();
    this.#activity = new Activity(view);
    this.#slider = field(view, "noise");
    this.#rate = find(view, "select", HTMLSelectElement);
    this.#player.volume = VOLUME;
    this.#slider.oninput = () => this.#update();
    this.#rate.onchange = () => this.#encodeAgain();
    part(view, ".links").onchange = () => this.#changeLink();
    part(view, ".hear").onclick = () => (this.#playing ? this.#playing.abort() : this.#play());
    part(view, ".reseed").onclick = () => {
      this.#seed++;
      void this.#update();
    };
    offerChoice(view, (files) => this.take(files));
    this.#changeLink();
  }

  /** Starts with the example, so that there is something to try. */
  async enter() {
    if (this.#photograph === null) {
      this.#activity.show({ task: "Opening the example", done: 0 });
      const example = await openPhotograph(await examplePhotograph(this.#newEngine()));
      if (this.#photograph === null) {
        this.#photograph = example;
        this.#encodeAgain();
      }
    }
  }

  leave() {
    this.#playing?.abort();
  }

  /**
   * A file that is no picture changes nothing, whatever else is under way.
   * @param {File[]} files
   */
  async take([file]) {
    const photograph = await openPhotograph(file);
    say(part(this.#view, "[role=alert]"), photograph === null ? refusalOf(file) : "");
    if (photograph !== null) {
      this.#photograph = photograph;
      this.#encodeAgain();
    }
  }

  get #link() {
    return LINKS[chosen(this.#view, "link")];
  }

  get #noise() {
    return this.#link.stops[this.#slider.valueAsNumber];
  }

  #changeLink() {
    const { stops, planned } = this.#link;
    this.#view.dataset.link = chosen(this.#view, "link");
    this.#slider.max = String(stops.length - 1);
    this.#slider.value = String(stops.indexOf(planned));
    this.#playing?.abort();
    this.#encodeAgain();
  }

  #encodeAgain() {
    this.#version++;
    this.#trial = null;
    void this.#update();
  }

  /** Changes that come during the work count as one. */
  async #update() {
    const level = this.#link.describe(this.#noise);
    const panels = part(this.#view, ".panels");
    this.#slider.setAttribute("aria-valuetext", level);
    say(part(this.#view, ".noise-value"), level);
    this.#isStale = true;
    if (this.#isBusy || this.#photograph === null) {
      return;
    }
    this.#isBusy = true;
    panels.setAttribute("aria-busy", "true");
    while (this.#isStale) {
      this.#isStale = false;
      await this.#step(this.#photograph).catch((failure) => {
        this.#show({ panels: {}, summary: "" });
        this.#activity.end(`${words.sentence(causeOf(failure))} Try another photograph.`, "failed");
      });
    }
    panels.removeAttribute("aria-busy");
    this.#isBusy = false;
  }

  /** @param {Photograph} photograph */
  async #step(photograph) {
    const version = this.#version;
    const trial = this.#trial ?? (await this.#encode(photograph));
    if (version !== this.#version) {
      return;
    }
    this.#trial = trial;
    this.#isStale = false;
    const result = await trial(this.#noise, this.#seed);
    if (version === this.#version) {
      this.#show(result);
    }
    if (!this.#isStale) {
      this.#activity.end(result.summary, "done");
    }
  }

  /** @param {Photograph} photograph */
  #encode({ bitmap, hasAlpha }) {
    const { width, height } = bitmap;
    const canvas = find(this.#view, ".original canvas", HTMLCanvasElement);
    const pixels = { least: LEAST_PIXELS, most: this.#link.mostPixels };
    const drawing = drawScaled(canvas, bitmap, { x: 0, y: 0, width, height }, pixels);
    const notes = [
      width * height < LEAST_PIXELS
        ? `At ${width} × ${height} it was too small to try, and has been enlarged. Choose a larger photograph for a fair trial.`
        : "",
      hasAlpha ? ALPHA_NOTE : "",
    ];
    say(part(this.#view, ".notes"), notes.join(" ").trim());
    part(this.#view, ".panels").style.setProperty("--shape", String(width / height));
    const original = drawing.getImageData(0, 0, canvas.width, canvas.height);
    return this.#link.send(this.#engine, original, Number(this.#rate.value), this.#activity.follow);
  }

  /** @param {import("./noise-links.js").Result} result */
  #show({ panels, wav }) {
    for (const name of ["jscc", "bare", "coded"]) {
      const panel = part(this.#view, `figure.${name}`);
      const outcome = panels[name] ?? { image: null, remark: "" };
      showImage(find(panel, "img", HTMLImageElement), outcome.image);
      part(panel, ".nothing").hidden = outcome.image !== null;
      say(part(panel, ".score"), outcome.image !== null ? words.decibels(outcome.psnr) : "");
      say(part(panel, ".remark"), outcome.remark);
    }
    this.#wav = wav;
    part(this.#view, ".hear").toggleAttribute("disabled", wav === undefined);
    // The ear follows the slider as the eye does.
    this.#playing?.abort("new sound");
  }

  async #play() {
    const label = part(this.#view, ".hear span");
    this.#view.classList.add("playing");
    say(label, "Stop");
    for (let isWanted = true; isWanted && this.#wav !== undefined;) {
      const { signal } = (this.#playing = new AbortController());
      await this.#player
        .play(this.#wav, signal, () => {})
        .catch((failure) => this.#activity.end(`It did not play: ${causeOf(failure)}`, "failed"));
      isWanted = signal.reason === "new sound";
    }
    this.#playing = null;
    this.#view.classList.remove("playing");
    say(label, "Hear it");
  }
}
