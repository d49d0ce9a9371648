// A file's line in the list of those that were opened.

import { button, make } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("./verdicts.js").Verdict} Verdict */
/** @typedef {Record<NonNullable<Verdict["next"]> | "dismiss", (line: FileLine) => void>} Steps */

const LEVELS = {
  good: "Done",
  warning: "Warning",
  bad: "Error",
  waiting: "Waiting",
  stopped: "Stopped",
};
const STEPS = {
  choose: "Choose another file",
  send: "Send this picture",
  example: "Open the example",
  resume: "Go on",
};

export class FileLine {
  element = make("li", "");
  file;
  /**
   * The scraps that it left, where it gave nothing else.
   * @type {string[]}
   */
  scrapKeys = [];
  #steps;

  /**
   * @param {File} file
   * @param {Steps} steps
   */
  constructor(file, steps) {
    this.file = file;
    this.#steps = steps;
  }

  get level() {
    return this.element.dataset.level;
  }

  /** @param {Verdict} verdict */
  show({ level, text, cause, next }) {
    const { name, size } = this.file;
    const mark = make("span", "mark");
    mark.setAttribute("role", "img");
    mark.setAttribute("aria-label", LEVELS[level]);
    const dismiss = button("×", () => this.#steps.dismiss(this), "close quiet");
    dismiss.setAttribute("aria-label", `Dismiss ${name}`);
    const body = [
      make("p", "name", make("strong", "", name), ` ${words.size(size)}`),
      make("p", "verdict", text),
      ...(cause ? [make("p", "cause small", words.sentence(cause))] : []),
      ...(next ? [button(STEPS[next], () => this.#steps[next](this))] : []),
    ];
    this.element.dataset.level = level;
    this.element.replaceChildren(
      mark,
      make("div", "", ...body),
      level === "waiting" ? "" : dismiss,
    );
  }
}
