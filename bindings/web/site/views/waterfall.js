// The spectrum over time: low pitches on the left, and the newest sound at the top.

// The labels in index.html are for this range.
const TOP_HERTZ = 3500;
const RANGE_DB = 50;
// The brightest colour follows the loudest pitch, at this share for each row, but not into silence.
const FOLLOWING = 0.05;
const LEAST_TOP_DB = -75;
const COLOURS = [
  [8, 18, 24],
  [12, 64, 88],
  [16, 138, 148],
  [126, 212, 160],
  [255, 244, 170],
];

/** @param {number} brightness From 0 to 1. */
function colourOf(brightness) {
  const place = Math.min(Math.max(brightness, 0), 0.999) * (COLOURS.length - 1);
  const [from, to] = COLOURS.slice(Math.floor(place));
  return [...from.map((value, i) => value + (to[i] - value) * (place % 1)), 255];
}

export class Waterfall {
  #drawing;
  #row;
  #top = LEAST_TOP_DB;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#drawing = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.#row = new ImageData(canvas.width, 1);
  }

  /** @param {AnalyserNode} analyser */
  addRow(analyser) {
    const count = Math.ceil((TOP_HERTZ * analyser.fftSize) / analyser.context.sampleRate);
    const decibels = new Float32Array(count);
    analyser.getFloatFrequencyData(decibels);
    const loudest = Math.max(LEAST_TOP_DB, ...decibels);
    this.#top += (loudest - this.#top) * (loudest > this.#top + 10 ? 1 : FOLLOWING);

    const { width, data } = this.#row;
    for (let x = 0; x < width; x++) {
      const level = decibels[Math.floor((x * count) / width)];
      data.set(colourOf(1 + (level - this.#top) / RANGE_DB), 4 * x);
    }
    this.#drawing.drawImage(this.#drawing.canvas, 0, 1);
    this.#drawing.putImageData(this.#row, 0, 0);
  }
}
