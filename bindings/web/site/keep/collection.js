// The pictures and scraps on this device. Every view changes them through this, and hears of changes.

import { Table } from "./table.js";

/** @typedef {import("../facts.js").Picture} Picture */
/** @typedef {import("../facts.js").Scrap} Scrap */
/** @typedef {import("../engine.js").Engine} Engine */
/** @typedef {{before?: Picture, picture: Picture}} Change The two are one if nothing was new. */
/** @typedef {{pictures: Picture[], scraps: Scrap[]}} Items */

// A receiver is told of the newest pictures up to so many bytes, as `jscc receive` is.
const RECALLED_BYTES = 32 << 20;

export class Collection {
  /** @type {Table<Picture>} */
  #pictures;
  /** @type {Table<Scrap>} */
  #scraps;
  /** @type {((key: string, picture: Picture | null) => void)[]} */
  #pictureWatchers = [];
  /** @type {(() => void)[]} */
  #scrapWatchers = [];
  /**
   * The last change that was asked of each picture, while any is under way.
   * @type {Map<string, Promise<unknown>>}
   */
  #turns = new Map();

  /** @param {() => void} onRefusal For when the browser will not store something. */
  constructor(onRefusal) {
    this.#pictures = new Table("pictures", onRefusal);
    this.#scraps = new Table("scraps", onRefusal);
  }

  /** @param {(key: string, picture: Picture | null) => void} watcher Gets null for a removal. */
  watchPictures(watcher) {
    this.#pictureWatchers.push(watcher);
  }

  /** @param {() => void} watcher */
  watchScraps(watcher) {
    this.#scrapWatchers.push(watcher);
  }

  pictures() {
    return this.#pictures.all();
  }

  scraps() {
    return this.#scraps.all();
  }

  count() {
    return this.#pictures.count();
  }

  /** @returns {Promise<import("../facts.js").Known>} */
  async known() {
    let bytes = 0;
    const files = (await this.pictures()).map(({ jscc }) => jscc);
    const pictures = files.filter(({ size }) => (bytes += size) - size < RECALLED_BYTES);
    return { pictures, scraps: await this.scraps() };
  }

  /**
   * Two changes of one picture run one after the other, so that neither loses the other's evidence.
   * @template Result
   * @param {string} key
   * @param {(held: Picture | undefined) => Promise<Result>} change
   */
  #inTurn(key, change) {
    const start = async () => change(await this.#pictures.get(key));
    const result = (this.#turns.get(key) ?? Promise.resolve()).then(start);
    const leave = () => this.#turns.get(key) === turn && this.#turns.delete(key);
    /** @type {Promise<unknown>} */
    const turn = result.then(leave, leave);
    this.#turns.set(key, turn);
    return result;
  }

  /**
   * @param {string} key
   * @param {Picture | null} picture
   */
  async #store(key, picture) {
    await (picture !== null ? this.#pictures.put(picture) : this.#pictures.delete(key));
    this.#pictureWatchers.forEach((watcher) => watcher(key, picture));
  }

  /**
   * @param {import("../facts.js").Find} find
   * @param {Engine} engine
   * @param {import("../facts.js").Tell} [tell]
   * @returns {Promise<Change>}
   */
  add(find, engine, tell) {
    const key = find.identity;
    return this.#inTurn(key, async (before) => {
      const improved = await engine.run("improve", { held: before?.jscc, find }, tell);
      if (improved === null) {
        return { before, picture: /** @type {Picture} */ (before) };
      }
      const picture = { key, keptAt: before?.keptAt ?? Date.now(), ...improved };
      await this.#store(key, picture);
      return { before, picture };
    });
  }

  /**
   * Once a receiver's pictures are kept: drops the scraps that went into them, and keeps its new ones.
   * @param {Scrap[]} given To the receiver.
   * @param {Scrap[]} left By the receiver.
   * @returns {Promise<{spent: Scrap[], added: Scrap[]}>}
   */
  async settleScraps(given, left) {
    const spent = given.filter(({ key }) => !left.some((scrap) => scrap.key === key));
    const added = left.filter(({ key }) => !given.some((scrap) => scrap.key === key));
    await this.#changeScraps(added, spent);
    return { spent, added };
  }

  /**
   * @param {Scrap[]} added
   * @param {Scrap[]} removed
   */
  async #changeScraps(added, removed) {
    await Promise.all(added.map((scrap) => this.#scraps.put(scrap)));
    await Promise.all(removed.map(({ key }) => this.#scraps.delete(key)));
    this.#scrapWatchers.forEach((watcher) => watcher());
  }

  /**
   * @param {Items} items
   * @returns {Promise<Items>} As they last were, for restore().
   */
  async remove({ pictures, scraps }) {
    const removals = pictures.map(({ key }) =>
      this.#inTurn(key, async (held) => {
        await this.#store(key, null);
        return held ?? [];
      }),
    );
    await this.#changeScraps([], scraps);
    return { pictures: (await Promise.all(removals)).flat(), scraps };
  }

  /**
   * A picture that has been heard again since its removal keeps that too.
   * @param {Items} items
   * @param {Engine} engine
   */
  async restore({ pictures, scraps }, engine) {
    for (const picture of pictures) {
      const { key } = picture;
      const isBack = await this.#inTurn(key, async (held) => {
        await this.#store(key, held ?? picture);
        return held === undefined;
      });
      if (!isBack) {
        const jscc = new Uint8Array(await picture.jscc.arrayBuffer());
        await this.add({ identity: key, jscc }, engine);
      }
    }
    await this.#changeScraps(scraps, []);
  }
}
