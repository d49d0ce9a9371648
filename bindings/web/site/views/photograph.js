// A photograph that the visitor gave, as the browser reads it.

import { exampleCapture } from "../embedded.js";

/** @typedef {{bitmap: ImageBitmap, hasAlpha: boolean}} Photograph */

export const ALPHA_NOTE = "Its transparent parts have become white.";
// Transparency is looked for in a copy with sides of so many pixels.
const GLANCE = 256;

/** @param {HTMLCanvasElement} canvas */
export function drawingOn(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
}

/**
 * @param {Blob} file
 * @returns {Promise<Photograph | null>} Null if the browser cannot read it.
 */
export async function openPhotograph(file) {
  const bitmap = await createImageBitmap(file).catch(() => null);
  if (bitmap === null) {
    return null;
  }
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = GLANCE;
  const drawing = drawingOn(canvas);
  drawing.drawImage(bitmap, 0, 0, GLANCE, GLANCE);
  const { data } = drawing.getImageData(0, 0, GLANCE, GLANCE);
  return { bitmap, hasAlpha: data.some((value, i) => i % 4 === 3 && value < 255) };
}

/** @param {File} file */
export function refusalOf(file) {
  return `This browser cannot read ${file.name} as a picture. Choose a JPEG, PNG or WebP file.`;
}

/** @param {import("../engine.js").Engine} engine It is ended afterwards. */
export async function examplePhotograph(engine) {
  const png = await engine.run("decodeCapture", await exampleCapture());
  engine.stop();
  return new File([png], "the example");
}

/**
 * Fills a canvas with a part of a picture, on white, scaled to about so many pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {ImageBitmap} bitmap
 * @param {{x: number, y: number, width: number, height: number}} part
 * @param {{least: number, most: number}} pixels
 */
export function drawScaled(canvas, bitmap, { x, y, width, height }, { least, most }) {
  const area = width * height;
  const scale = Math.sqrt(Math.min(Math.max(area, least), most) / area);
  canvas.width = Math.max(1, Math.round(width * scale));
  canvas.height = Math.max(1, Math.round(height * scale));
  const drawing = drawingOn(canvas);
  drawing.fillStyle = "white";
  drawing.fillRect(0, 0, canvas.width, canvas.height);
  drawing.imageSmoothingQuality = "high";
  drawing.drawImage(bitmap, x, y, width, height, 0, 0, canvas.width, canvas.height);
  return drawing;
}
