// Decodes and keeps the pictures that are being heard, and the scraps. Where drafts come faster than
// they can be decoded, only the newest of each picture is.

import { causeOf } from "../failure.js";

/** @typedef {import("../facts.js").Find} Find */
/** @typedef {import("../facts.js").Scrap} Scrap */

// Between two decodes. It leaves a slow processor some time, and a battery some charge.
const PAUSE_MILLISECONDS = 1000;

export class LivePictures {
  #collection;
  #engine;
  #onOutcome;
  /** @type {Find[]} */
  #waiting = [];
  /** @type {Scrap[]} Those of the receiver's that have been kept. */
  #keptScraps = [];
  /** @type {Scrap[] | null} */
  #waitingScraps = null;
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

  /** @param {Scrap[]} scraps Those that a new receiver is given. */
  begin(scraps) {
    this.#keptScraps = scraps;
  }

  /** @param {Scrap[]} scraps All that the receiver has now. */
  setScraps(scraps) {
    this.#waitingScraps = scraps;
    this.#work ??= this.#keepAll();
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

  /** Scraps come last, so that none is dropped before the picture that it went into is kept. */
  async #keepAll() {
    while (this.#waiting.length > 0 || this.#waitingScraps !== null) {
      const find = this.#waiting.shift();
      await (find !== undefined ? this.#keepPicture(find) : this.#keepScraps());
    }
    this.#work = null;
  }

  /** @param {Find} find */
  async #keepPicture(find) {
    try {
      this.#onOutcome((await this.#collection.add(find, this.#engine)).picture);
    } catch (failure) {
      this.#onOutcome(causeOf(failure));
    }
    if (this.#waiting.length <= 1) {
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
    }
  }

  async #keepScraps() {
    const before = this.#keptScraps;
    this.#keptScraps = this.#waitingScraps ?? before;
    this.#waitingScraps = null;
    await this.#collection.settleScraps(before, this.#keptScraps);
  }
}
