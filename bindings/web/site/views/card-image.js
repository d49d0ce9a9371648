// The two ways in which a card shows its picture.

import { make, showImage } from "./dom.js";

/** @typedef {StillImage | LiveImage} CardImage */
/** @typedef {{width: number, height: number}} Size */

/** The browser decodes it only when it comes into view, so there may be any number. */
export class StillImage {
  element = Object.assign(make("img", ""), { loading: "lazy" });

  /**
   * @param {Size} size
   * @param {string} text
   */
  describe({ width, height }, text) {
    Object.assign(this.element, { width, height, alt: text });
  }

  /** @param {Blob | null} file */
  show(file) {
    showImage(this.element, file);
  }
}

/**
 * Chromium holds on to the pixels of all that an <img> has shown, until memory runs short. A canvas
 * holds only the newest draft.
 */
export class LiveImage {
  element = make("canvas", "");
  /** @type {Blob | null} */
  #newest = null;

  /**
   * @param {Size} size
   * @param {string} text
   */
  describe({ width, height }, text) {
    this.element.setAttribute("role", "img");
    this.element.setAttribute("aria-label", text);
    // Setting a size, even the same, would clear it.
    if (this.#newest === null) {
      Object.assign(this.element, { width, height });
    }
  }

  /** @param {Blob | null} file */
  async show(file) {
    this.#newest = file;
    this.element.hidden = file === null;
    const bitmap = file && (await createImageBitmap(file).catch(() => null));
    if (file === this.#newest) {
      this.element.getContext("bitmaprenderer")?.transferFromImageBitmap(bitmap);
    }
    bitmap?.close();
  }
}
