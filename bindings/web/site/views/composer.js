// The picture that is to be sent: a part of a photograph, with a call sign and a line of text on it.

import { chosen, field, find } from "./dom.js";
import { drawingOn, drawScaled } from "./photograph.js";

// As `jscc transmit` has it: 640x480 in 64 seconds, but never less than analog SSTV has.
const PIXELS_A_SECOND = 4800;
const SSTV_PIXELS = 320 * 240;
// A smaller part is enlarged, so that the text on it can be read.
const LEAST_PIXELS = 240 * 180;
// A share of the part's size.
const KEY_STEP = 0.05;
const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

/**
 * White with a dark edge, which shows on any picture and is the last thing that noise takes.
 * @param {CanvasRenderingContext2D} drawing
 * @param {string} text
 * @param {"top" | "bottom"} edge
 * @param {number} share Of the picture's size, for the letters' height.
 */
function write(drawing, text, edge, share) {
  const { width, height } = drawing.canvas;
  const side = Math.min(Math.sqrt(width * height), 2 * height);
  const margin = 0.035 * side;
  const fontOf = (/** @type {number} */ size) => `bold ${size}px system-ui, sans-serif`;
  drawing.font = fontOf(share * side);
  const size = share * side * Math.min(1, (width - 2 * margin) / drawing.measureText(text).width);
  const y = edge === "top" ? margin : height - margin;
  drawing.font = fontOf(size);
  drawing.textBaseline = edge;
  drawing.lineJoin = "round";
  drawing.lineWidth = size / 5;
  drawing.strokeStyle = "black";
  drawing.fillStyle = "white";
  drawing.strokeText(text, margin, y);
  drawing.fillText(text, margin, y);
}

export class Composer {
  #view;
  #canvas;
  #onMove;
  /** @type {ImageBitmap | null} */
  #bitmap = null;
  /** Of the part, in the photograph's pixels. */
  #centre = { x: 0, y: 0 };
  isLocked = false;

  /**
   * @param {HTMLElement} view
   * @param {() => void} onMove For when another part is chosen by dragging or by the arrow keys.
   */
  constructor(view, onMove) {
    const canvas = find(view, "canvas", HTMLCanvasElement);
    this.#view = view;
    this.#canvas = canvas;
    this.#onMove = onMove;
    canvas.onpointerdown = (start) => {
      let last = start;
      canvas.setPointerCapture(start.pointerId);
      canvas.onpointermove = (event) => {
        const { width, height } = canvas.getBoundingClientRect();
        if (event.pointerId === start.pointerId) {
          this.#move(
            (last.clientX - event.clientX) / width,
            (last.clientY - event.clientY) / height,
          );
          last = event;
        }
      };
    };
    canvas.onlostpointercapture = () => (canvas.onpointermove = null);
    canvas.onkeydown = (event) => {
      const arrow = ARROWS.get(event.key);
      if (arrow !== undefined) {
        event.preventDefault();
        this.#move(KEY_STEP * arrow[0], KEY_STEP * arrow[1]);
      }
    };
  }

  /** @param {ImageBitmap} bitmap */
  take(bitmap) {
    this.#bitmap?.close();
    this.#bitmap = bitmap;
    this.#centre = { x: bitmap.width / 2, y: bitmap.height / 2 };
    field(this.#view, "zoom").value = "1";
  }

  /**
   * The part that is sent, which lies within the photograph.
   * @param {ImageBitmap} bitmap
   */
  #part(bitmap) {
    const shape = Number(chosen(this.#view, "shape")) || bitmap.width / bitmap.height;
    const zoom = field(this.#view, "zoom").valueAsNumber;
    const width = Math.min(bitmap.width, bitmap.height * shape) / zoom;
    const height = width / shape;
    const x = Math.max(0, Math.min(this.#centre.x - width / 2, bitmap.width - width));
    const y = Math.max(0, Math.min(this.#centre.y - height / 2, bitmap.height - height));
    return { x, y, width, height };
  }

  /**
   * By these shares of the part's size.
   * @param {number} right
   * @param {number} down
   */
  #move(right, down) {
    if (this.#bitmap === null || this.isLocked) {
      return;
    }
    const { x, y, width, height } = this.#part(this.#bitmap);
    this.#centre = { x: x + (0.5 + right) * width, y: y + (0.5 + down) * height };
    const moved = this.#part(this.#bitmap);
    if (Math.abs(moved.x - x) + Math.abs(moved.y - y) > 0.01) {
      this.#onMove();
    }
  }

  /** @param {number} seconds The time on the air, which decides the size. */
  draw(seconds) {
    const bitmap = this.#bitmap;
    if (bitmap === null) {
      return;
    }
    const part = this.#part(bitmap);
    const most = Math.max(PIXELS_A_SECOND * seconds, SSTV_PIXELS);
    const drawing = drawScaled(this.#canvas, bitmap, part, { least: LEAST_PIXELS, most });
    write(drawing, field(this.#view, "sender").value.trim(), "top", 0.1);
    write(drawing, field(this.#view, "text").value.trim(), "bottom", 0.07);
    // The previews take the shape at once too, so that no button moves when they arrive.
    this.#view.style.setProperty("--shape", String(part.width / part.height));
    // A finger on a picture that cannot move scrolls the page.
    const isCut = part.width < bitmap.width - 1 || part.height < bitmap.height - 1;
    this.#canvas.classList.toggle("movable", isCut);
  }

  pixels() {
    return drawingOn(this.#canvas).getImageData(0, 0, this.#canvas.width, this.#canvas.height);
  }
}
