// How loud the input is, with a warning where that would cost the picture.

import { part, say } from "./dom.js";

// In dB of full scale. The bar starts at the first, and sound that stays under the second is too quiet.
const FLOOR_DB = -70;
const QUIET_DB = -50;
const CLIPPED = 0.98;
// A lone click is no reason to warn.
const CLIPPED_SHARE = 0.002;
// A warning is judged over so many readings, so that it does not flicker.
const READINGS = 20;

const STATES = {
  good: ["Good", ""],
  quiet: ["Too quiet", "Turn the radio up, move closer, or choose another input."],
  loud: ["Too loud", "Turn the radio or the input down, or move away from the speaker."],
};

export class Level {
  #box;
  /** @type {{decibels: number, clipped: number}[]} */
  #readings = [];

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /** @param {AnalyserNode} analyser */
  measure(analyser) {
    const samples = new Float32Array(analyser.fftSize);
    analyser.getFloatTimeDomainData(samples);
    let squares = 0;
    let clipped = 0;
    for (const sample of samples) {
      squares += sample ** 2 / samples.length;
      clipped += Math.abs(sample) >= CLIPPED ? 1 / samples.length : 0;
    }
    const decibels = Math.max(10 * Math.log10(squares), FLOOR_DB);
    this.#readings = [...this.#readings.slice(1 - READINGS), { decibels, clipped }];
    this.#show(1 - decibels / FLOOR_DB, this.#judge());
  }

  #judge() {
    const readings = this.#readings;
    if (readings.reduce((sum, { clipped }) => sum + clipped, 0) > CLIPPED_SHARE * READINGS) {
      return "loud";
    }
    if (readings.some(({ decibels }) => decibels >= QUIET_DB)) {
      return "good";
    }
    return readings.length === READINGS ? "quiet" : null;
  }

  reset() {
    this.#readings = [];
    this.#show(0, null);
  }

  /**
   * @param {number} share Of the bar.
   * @param {keyof STATES | null} state
   */
  #show(share, state) {
    const [word, advice] = state !== null ? STATES[state] : ["–", ""];
    this.#box.dataset.level = state === null ? "" : state === "good" ? "good" : "warning";
    part(this.#box, ".bar span").style.scale = `${share} 1`;
    say(part(this.#box, ".loudness"), word);
    say(part(this.#box, ".level-advice"), advice);
  }
}
