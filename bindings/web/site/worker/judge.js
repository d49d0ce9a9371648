// How near a picture that came through a trial is to the one that was sent.

/** @typedef {{image: Blob, psnr: number, remark: string} | {image: null, remark: string}} Outcome */

/**
 * @param {number} width
 * @param {number} height
 */
export function drawingOf(width, height) {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (context === null) {
    throw new Error("this browser cannot draw pictures in a worker");
  }
  return context;
}

/**
 * @param {Blob} image
 * @param {ImageData} original
 * @param {string} remark
 * @returns {Promise<Outcome>}
 */
export async function judge(image, { width, height, data }, remark) {
  const bitmap = await createImageBitmap(image).catch(() => null);
  if (bitmap === null) {
    return { image: null, remark: "This browser cannot decode what arrived." };
  }
  const drawing = drawingOf(width, height);
  drawing.fillStyle = "white";
  drawing.fillRect(0, 0, width, height);
  drawing.drawImage(bitmap, 0, 0);
  bitmap.close();
  const seen = drawing.getImageData(0, 0, width, height).data;
  let squares = 0;
  for (let i = 0; i < data.length; i++) {
    squares += (seen[i] - data[i]) ** 2;
  }
  return { image, psnr: 10 * Math.log10((255 ** 2 * 3 * width * height) / squares), remark };
}

/**
 * @param {import("../facts.js").Decoded | null} decoded
 * @param {ImageData} original
 * @returns {Promise<Outcome>}
 */
export async function judgeJscc(decoded, original) {
  if (decoded === null) {
    return { image: null, remark: "Too little came through." };
  }
  const layers = decoded.report.decoded;
  const remark = `${layers.filter(Boolean).length} of ${layers.length} layers decoded.`;
  return judge(decoded.png.file, original, remark);
}
