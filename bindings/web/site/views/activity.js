// A view's line of progress, which a screen reader also hears.

import { find, part, say } from "./dom.js";

export class Activity {
  #box;
  #status;
  #bar;

  /** @param {HTMLElement} view */
  constructor(view) {
    this.#box = part(view, ".activity");
    this.#status = part(this.#box, "[role=status]");
    this.#bar = find(this.#box, "progress", HTMLProgressElement);
  }

  /** @param {{task: string, done: number}} progress */
  show({ task, done }) {
    this.#box.dataset.state = "busy";
    this.#bar.value = done;
    say(this.#status, `${task}…`);
  }

  /** @type {import("../facts.js").Tell} */
  follow = (news) => {
    if (news.kind === "progress") {
      this.show(news);
    }
  };

  /**
   * @param {string} summary
   * @param {"done" | "failed"} state
   */
  end(summary, state) {
    this.#box.dataset.state = state;
    say(this.#status, summary);
  }
}
