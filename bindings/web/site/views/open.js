// The view that turns captures and .jscc files into pictures.

import { exampleCapture } from "../embedded.js";
import { causeOf } from "../failure.js";
import { Activity } from "./activity.js";
import { Card } from "./card.js";
import { find, make, offerChoice } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Verdict} Verdict */

const LEVELS = { good: "Done", warning: "Warning", bad: "Error" };

/**
 * @param {File} file
 * @param {Verdict} verdict
 */
function fileLine(file, { level, text }) {
  const mark = make("span", "mark");
  mark.setAttribute("role", "img");
  mark.setAttribute("aria-label", LEVELS[level]);
  const name = make("span", "name", make("strong", "", file.name), ` ${words.size(file.size)} `);
  const line = make("li", "", mark, name, make("span", "verdict", text));
  line.dataset.level = level;
  return line;
}

export class OpenView {
  #view;
  #engine;
  #activity;
  /** @type {Map<string, Card>} */
  #cards = new Map();
  /** @type {Blob[]} */
  #scraps = [];
  /** @type {File[]} */
  #waiting = [];
  #isBusy = false;

  /**
   * @param {HTMLElement} view
   * @param {import("../engine.js").Engine} engine
   */
  constructor(view, engine) {
    this.#view = view;
    this.#engine = engine;
    this.#activity = new Activity(view);
    engine.start();
    offerChoice(view, (files) => this.take(files));
    this.#button(".example").onclick = async () => this.take([await exampleCapture()]);
    this.#button(".stop").onclick = () => {
      this.#waiting = [];
      engine.stop("it was stopped");
      this.#button(".choose").focus();
    };
  }

  /** @param {string} selector */
  #button(selector) {
    return find(this.#view, selector, HTMLButtonElement);
  }

  /** @param {File[]} files */
  async take(files) {
    this.#waiting = this.#waiting.concat(files);
    if (this.#isBusy) {
      return;
    }
    this.#isBusy = true;
    while (this.#waiting.length > 0) {
      await this.#receive(this.#waiting.splice(0));
    }
    this.#isBusy = false;
  }

  /** @param {File[]} inputs */
  async #receive(inputs) {
    const known = [...this.#cards.values()].map((card) => card.jscc);
    /** @type {Card[]} */
    const shown = [];
    let complete = 0;
    /** @type {Verdict[]} */
    let verdicts;
    this.#activity.show({ task: `Reading ${inputs[0].name}`, done: 0 });
    try {
      const job = { inputs, known, scraps: this.#scraps };
      ({ verdicts, scraps: this.#scraps } = await this.#engine.run("receive", job, (news) => {
        if (news.kind === "progress") {
          this.#activity.show(news);
        } else {
          const { decoded } = news.picture;
          shown.push(this.#show(news.picture, shown.at(-1)));
          complete += Number(typeof decoded !== "string" && decoded.report.isComplete);
        }
      }));
    } catch (failure) {
      verdicts = inputs.map(() => ({ level: "bad", text: `not finished: ${causeOf(failure)}` }));
    }
    this.#list(inputs, verdicts);
    const troubled = verdicts.filter(({ level }) => level !== "good").length;
    const found =
      shown.length > 0
        ? `${words.counted(shown.length, "picture")}, ${complete} complete`
        : "no picture";
    const remarks =
      troubled > 0 ? ` See the remark on ${words.counted(troubled, "file")} below.` : "";
    this.#activity.end(`${words.counted(inputs.length, "file")} gave ${found}.${remarks}`, "done");
  }

  /**
   * What has just been added comes first.
   * @param {import("../facts.js").Picture} picture
   * @param {Card | undefined} previous
   */
  #show(picture, previous) {
    const { identity } = picture.facts;
    const card = this.#cards.get(identity) ?? new Card(picture, () => this.#remove(identity));
    this.#cards.set(identity, card);
    card.show(picture);
    if (previous?.element.isConnected) {
      previous.element.after(card.element);
    } else {
      find(this.#view, ".pictures", HTMLElement).prepend(card.element);
    }
    this.#view.classList.add("in-use");
    return card;
  }

  /** @param {string} identity */
  #remove(identity) {
    this.#cards.get(identity)?.remove();
    this.#cards.delete(identity);
    this.#button(".choose").focus();
    if (!this.#isBusy) {
      this.#activity.end(`Picture ${identity} was removed.`, "done");
    }
  }

  /**
   * Remarks on the latest files stand above the pictures, and the list of all files below them.
   * @param {File[]} inputs
   * @param {Verdict[]} verdicts
   */
  #list(inputs, verdicts) {
    const lines = () => inputs.map((file, i) => fileLine(file, verdicts[i]));
    const remarks = lines().filter((line) => line.dataset.level !== "good");
    const all = find(this.#view, ".files ul", HTMLElement);
    find(this.#view, ".remarks", HTMLElement).replaceChildren(...remarks);
    all.append(...lines());
    find(this.#view, ".files summary", HTMLElement).textContent =
      `${words.counted(all.children.length, "file")} so far`;
    this.#view.classList.add("in-use");
  }
}
