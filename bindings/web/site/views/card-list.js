// Cards for some of the kept pictures. Each follows its picture, and stays in its place as it improves.

import { LiveImage, StillImage } from "./card-image.js";
import { Card } from "./card.js";

/** @typedef {import("../facts.js").Picture} Picture */

export class CardList {
  #box;
  #bin;
  #isLive;
  /** @type {Map<string, Card | null>} Null for a picture that was removed, and may come back. */
  #cards = new Map();

  /**
   * @param {HTMLElement} box
   * @param {import("../main.js").Station} station
   * @param {{isLive?: boolean}} [options] Whether its pictures change all the time.
   */
  constructor(box, { collection, bin }, { isLive = false } = {}) {
    this.#isLive = isLive;
    this.#box = box;
    this.#bin = bin;
    collection.watchPictures((key, picture) => {
      if (!this.#cards.has(key)) {
        return;
      }
      if (picture !== null) {
        this.show(picture);
      } else {
        this.#cards.get(key)?.remove();
        this.#cards.set(key, null);
      }
    });
  }

  /**
   * The pictures stand in the order in which they came to this device, the newest first.
   * @param {Picture} picture
   */
  show(picture) {
    let card = this.#cards.get(picture.key);
    if (!card) {
      card = new Card(picture, this.#isLive ? new LiveImage() : new StillImage(), (held) =>
        this.#bin.remove({ pictures: [held], scraps: [] }),
      );
      const older = [...this.#cards.values()]
        .flatMap((other) => (other && other.picture.keptAt < picture.keptAt ? [other] : []))
        .sort((a, b) => b.picture.keptAt - a.picture.keptAt);
      this.#box.insertBefore(card.element, older.at(0)?.element ?? null);
      this.#cards.set(picture.key, card);
    } else if (card.picture !== picture) {
      card.show(picture);
    }
    return card;
  }

  /** @param {string} [keptKey] The one picture whose card stays. */
  clear(keptKey) {
    for (const [key, card] of this.#cards) {
      if (key !== keptKey) {
        card?.remove();
        this.#cards.delete(key);
      }
    }
  }
}
