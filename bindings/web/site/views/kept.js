// The view of all that this device keeps. Its cards exist only while it is shown.

import { CardList } from "./card-list.js";
import { button, make, part, save, say } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Scrap} Scrap */

export class KeptView {
  #view;
  #collection;
  #bin;
  #cards;

  /**
   * @param {HTMLElement} view
   * @param {import("../main.js").Station} station
   */
  constructor(view, station) {
    const { collection, bin } = station;
    this.#view = view;
    this.#collection = collection;
    this.#bin = bin;
    this.#cards = new CardList(part(view, ".pictures"), station);
    collection.watchPictures((_, picture) => {
      if (picture !== null && !view.hidden) {
        this.#cards.show(picture);
      }
      void this.#showTotals();
    });
    collection.watchScraps(() => this.#showTotals());
    part(view, ".clear").onclick = async () =>
      bin.remove({ pictures: await collection.pictures(), scraps: await collection.scraps() });
    void this.#showTotals();
  }

  async enter() {
    const pictures = await this.#collection.pictures();
    if (!this.#view.hidden) {
      pictures.forEach((picture) => this.#cards.show(picture));
      await this.#showTotals();
    }
  }

  leave() {
    this.#cards.clear();
  }

  async #showTotals() {
    const [count, scraps] = await Promise.all([
      this.#collection.count(),
      this.#collection.scraps(),
    ]);
    const isEmpty = count === 0 && scraps.length === 0;
    say(part(document, "nav .count"), count > 0 ? words.whole(count) : "");
    say(part(this.#view, ".total"), `${words.counted(count, "picture")}, on this device alone.`);
    part(this.#view, ".empty").hidden = !isEmpty;
    part(this.#view, ".clear").hidden = isEmpty;
    part(this.#view, ".scraps").hidden = scraps.length === 0;
    // Lines that are made again would lose the focus.
    const list = part(this.#view, ".scraps ul");
    const keys = scraps.map(({ key }) => key).join();
    if (list.dataset.keys !== keys) {
      list.dataset.keys = keys;
      list.replaceChildren(...scraps.map((scrap) => this.#scrapLine(scrap)));
    }
  }

  /** @param {Scrap} scrap */
  #scrapLine(scrap) {
    const facts = ` ${words.moment(scrap.keptAt)}, ${words.size(scrap.file.size)}`;
    const buttons = [
      button("Save", () => save(scrap.file, `${scrap.key}.scrap`)),
      button("Remove", () => this.#bin.remove({ pictures: [], scraps: [scrap] }), "quiet"),
    ];
    const name = make("span", "name", make("strong", "", `From ${scrap.source}`), facts);
    return make("li", "", name, make("span", "buttons", ...buttons));
  }
}
