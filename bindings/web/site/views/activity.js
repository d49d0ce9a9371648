// A view's line of progress, which a screen reader also hears.

import { find } from "./dom.js";

export class Activity {
  #box;
  #status;
  #bar;

  /** @param {HTMLElement} view */
  constructor(view) {
    this.#box = find(view, ".activity", HTMLElement);
    this.#status = find(this.#box, "[role=status]", HTMLElement);
    this.#bar = find(this.#box, "progress", HTMLProgressElement);
  }

  /** @param {{task: string, done: number}} progress */
  show({ task, done }) {
    this.#box.dataset.state = "busy";
    this.#bar.value = done;
    if (this.#status.textContent !== `${task}…`) {
      this.#status.textContent = `${task}…`;
    }
  }

  /**
   * @param {string} summary
   * @param {"done" | "failed"} state
   */
  end(summary, state) {
    this.#box.dataset.state = state;
    this.#status.textContent = summary;
  }
}
