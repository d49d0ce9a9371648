// Removes pictures and scraps, and offers to undo that until the offer is closed.

import { part, say } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../keep/collection.js").Items} Items */

/** The second click of a double click would hit whatever has moved under the pointer. */
function ignoreSecondClick() {
  const ignore = (/** @type {MouseEvent} */ event) => {
    if (event.detail > 1) {
      event.preventDefault();
      event.stopPropagation();
    } else {
      removeEventListener("click", ignore, true);
    }
  };
  addEventListener("click", ignore, true);
}

/** @param {Items} items */
function describe({ pictures, scraps }) {
  const kinds = [
    pictures.length > 0 ? words.counted(pictures.length, "picture") : "",
    scraps.length > 0 ? words.counted(scraps.length, "scrap") : "",
  ];
  return `Removed ${kinds.filter(Boolean).join(" and ")}.`;
}

export class Bin {
  #bar;
  #collection;
  #engine;
  /** @type {Items} */
  #removed = { pictures: [], scraps: [] };

  /**
   * @param {HTMLElement} bar
   * @param {import("../keep/collection.js").Collection} collection
   * @param {import("../engine.js").Engine} engine
   */
  constructor(bar, collection, engine) {
    this.#bar = bar;
    this.#collection = collection;
    this.#engine = engine;
    part(bar, ".undo").onclick = () => this.#collection.restore(this.#close(), this.#engine);
    part(bar, ".close").onclick = () => this.#close();
  }

  /** @param {Items} items */
  async remove(items) {
    ignoreSecondClick();
    const { pictures, scraps } = await this.#collection.remove(items);
    this.#removed.pictures.push(...pictures);
    this.#removed.scraps.push(...scraps);
    this.#bar.hidden = false;
    say(part(this.#bar, "[role=status]"), describe(this.#removed));
    part(this.#bar, ".undo").focus();
  }

  /** Gives what was removed. */
  #close() {
    const removed = this.#removed;
    this.#removed = { pictures: [], scraps: [] };
    this.#bar.hidden = true;
    part(document, "main").focus({ preventScroll: true });
    return removed;
  }
}
