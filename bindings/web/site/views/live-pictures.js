// Decodes and keeps the pictures that are being heard. Where drafts come faster than they can be
// decoded, only the newest of each picture is.

import { causeOf } from "../failure.js";

/** @typedef {import("../facts.js").Find} Find */

// Between two decodes. It leaves a slow processor some time, and a battery some charge.
const PAUSE_MILLISECONDS = 1000;

export class LivePictures {
  #collection;
  #engine;
  #onOutcome;
  /** @type {Find[]} */
  #waiting = [];
  /** @type {Promise<void> | null} */
  #work = null;

  /**
   * @param {import("../main.js").Station} station
   * @param {(outcome: import("../facts.js").Picture | string) => void} onOutcome Gets the picture,
   *   or the cause of a failure.
   */
  constructor({ collection, newEngine }, onOutcome) {
    this.#collection = collection;
    this.#engine = newEngine();
    this.#onOutcome = onOutcome;
  }

  /** @param {Find} find */
  add(find) {
    const skipped = this.#waiting.findLast(({ identity }) => identity === find.identity);
    if (skipped !== undefined && find.replaces !== undefined) {
      skipped.jscc = find.jscc;
    } else {
      this.#waiting.push(find);
    }
    this.#work ??= this.#keepAll();
  }

  async settled() {
    await this.#work;
  }

  async #keepAll() {
    for (let find; (find = this.#waiting.shift());) {
      try {
        this.#onOutcome((await this.#collection.add(find, this.#engine)).picture);
      } catch (failure) {
        this.#onOutcome(causeOf(failure));
      }
      if (this.#waiting.length <= 1) {
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
      }
    }
    this.#work = null;
  }
}
