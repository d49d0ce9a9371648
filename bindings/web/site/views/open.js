// The view that turns recordings, captures and .jscc files into pictures. It takes one file at a
// time and keeps what each gives, so stopping loses only the file at hand.

import { exampleCapture } from "../embedded.js";
import { Stopped } from "../engine.js";
import { causeOf } from "../failure.js";
import { decodeRecording, LARGEST_RECORDING } from "../sound/recording.js";
import { Activity } from "./activity.js";
import { reportOf } from "./card-facts.js";
import { CardList } from "./card-list.js";
import { find, offerChoice, part } from "./dom.js";
import { FileLine } from "./file-line.js";
import * as verdicts from "./verdicts.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Picture} Picture */
/** @typedef {import("../worker/read.js").Reading} Reading */
/** @typedef {import("./verdicts.js").Verdict} Verdict */

export class OpenView {
  #view;
  #collection;
  #engine;
  #activity;
  #cards;
  /** @type {import("./file-line.js").Steps} */
  #steps;
  /** @type {FileLine[]} In the order of their coming. */
  #lines = [];
  /** @type {AbortController | null} While files are being read. */
  #work = null;

  /**
   * @param {HTMLElement} view
   * @param {import("../main.js").Station} station
   */
  constructor(view, station) {
    this.#view = view;
    this.#collection = station.collection;
    this.#engine = station.newEngine();
    this.#engine.start();
    this.#activity = new Activity(view);
    this.#cards = new CardList(part(view, ".pictures"), station);
    this.#steps = {
      choose: () => part(view, ".choose").click(),
      example: async () => this.take([await exampleCapture()]),
      send: ({ file }) => station.handTo("send", [file]),
      resume: () => this.#resume(),
      dismiss: (line) => this.#dismiss(line),
    };
    offerChoice(view, (files) => this.take(files));
    part(view, ".example").onclick = async () => this.take([await exampleCapture()]);
    part(view, ".stop").onclick = () => this.#stop();
    this.#offerPasting(find(view, "dialog", HTMLDialogElement));
  }

  /** @param {HTMLDialogElement} dialog */
  #offerPasting(dialog) {
    const text = find(dialog, "textarea", HTMLTextAreaElement);
    part(this.#view, ".paste").onclick = () => dialog.showModal();
    part(dialog, ".cancel").onclick = () => dialog.close();
    part(dialog, ".read").onclick = () => {
      if (text.reportValidity()) {
        dialog.close();
        this.takeText(text.value);
        text.value = "";
      }
    };
  }

  /** @param {string} text */
  takeText(text) {
    this.take([new File([text], "pasted text")]);
  }

  /** @param {File[]} files */
  take(files) {
    // A line that asks for nothing has had its time. The others stay until they are dismissed.
    if (this.#work === null) {
      this.#drop(this.#linesAt("good"));
    }
    const lines = files.map((file) => new FileLine(file, this.#steps));
    lines.forEach((line) => line.show(verdicts.WAITING));
    this.#lines.push(...lines);
    part(this.#view, ".file-list").prepend(...lines.map(({ element }) => element));
    this.#view.classList.add("in-use");
    void this.#readAll();
  }

  /** @param {Verdict["level"]} level */
  #linesAt(level) {
    return this.#lines.filter((line) => line.level === level);
  }

  /** @param {FileLine[]} lines */
  #drop(lines) {
    lines.forEach(({ element }) => element.remove());
    this.#lines = this.#lines.filter((line) => !lines.includes(line));
  }

  /** @param {FileLine} line */
  #dismiss(line) {
    this.#drop([line]);
    part(this.#view, ".choose").focus();
  }

  #stop() {
    this.#work?.abort();
    this.#engine.stop();
    part(this.#view, ".choose").focus();
  }

  #resume() {
    this.#linesAt("stopped").forEach((line) => line.show(verdicts.WAITING));
    void this.#readAll();
    part(this.#view, ".stop").focus();
  }

  async #readAll() {
    if (this.#work !== null) {
      return;
    }
    const { signal } = (this.#work = new AbortController());
    /** @type {Map<string, Picture>} */
    const gained = new Map();
    /** @type {FileLine[]} */
    const done = [];
    for (let line; !signal.aborted && (line = this.#linesAt("waiting").at(0));) {
      line.show(verdicts.READING);
      this.#activity.show({ task: `Reading ${line.file.name}`, done: 0 });
      try {
        line.show(await this.#open(line, gained, signal));
        done.push(line);
      } catch (failure) {
        if (!signal.aborted) {
          line.show(verdicts.unreadable(causeOf(failure)));
          done.push(line);
        }
      }
    }
    this.#work = null;
    this.#linesAt("waiting").forEach((line) => line.show(verdicts.STOPPED));
    this.#sumUp(done, [...gained.values()], signal.aborted);
  }

  /**
   * @param {FileLine[]} done
   * @param {Picture[]} pictures
   * @param {boolean} wasStopped
   */
  #sumUp(done, pictures, wasStopped) {
    const complete = pictures.filter((picture) => reportOf(picture)?.isComplete).length;
    const found =
      pictures.length > 0
        ? `${words.counted(pictures.length, "picture")}, ${complete} complete`
        : "no picture";
    const summary = `${words.counted(done.length, "file")} gave ${found}.`;
    const unread = `Stopped, with ${words.counted(this.#linesAt("stopped").length, "file")} left.`;
    const sentences = [wasStopped ? unread : "", done.length > 0 ? summary : ""];
    this.#activity.end(sentences.join(" ").trim(), "done");
    done.find(({ level }) => level !== "good")?.element.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {File} file
   * @param {import("../facts.js").Known} known
   * @param {AbortSignal} stop
   * @returns {Promise<Reading | Verdict>}
   */
  async #read(file, known, stop) {
    if (file.size === 0) {
      return verdicts.EMPTY;
    }
    stop.throwIfAborted();
    const reading = await this.#engine.run("read", { file, known }, this.#activity.follow);
    if (reading.kind !== "compressed sound") {
      return reading;
    }
    if (file.size > LARGEST_RECORDING) {
      return verdicts.LONG_RECORDING;
    }
    // The browser cannot be stopped at this, but nothing has to wait for it.
    /** @type {Promise<never>} */
    const stopped = new Promise((_, reject) => (stop.onabort = () => reject(new Stopped())));
    const sound = await Promise.race([decodeRecording(file), stopped]);
    return sound !== null
      ? this.#engine.run("readSound", { name: file.name, sound, known }, this.#activity.follow)
      : verdicts.UNKNOWN_RECORDING;
  }

  /**
   * @param {FileLine} line
   * @param {Map<string, Picture>} gained Gets the file's pictures.
   * @param {AbortSignal} stop
   * @returns {Promise<Verdict>}
   */
  async #open(line, gained, stop) {
    const known = await this.#collection.known();
    const reading = await this.#read(line.file, known, stop);
    if ("level" in reading) {
      return reading;
    }
    const changes = [];
    for (const find of reading.finds) {
      stop.throwIfAborted();
      const change = await this.#collection.add(find, this.#engine, this.#activity.follow);
      part(this.#view, ".pictures").prepend(this.#cards.show(change.picture).element);
      gained.set(find.identity, change.picture);
      changes.push(change);
    }
    if (reading.scraps !== undefined) {
      const { spent, added } = await this.#collection.settleScraps(known.scraps, reading.scraps);
      const isSpent = (/** @type {string} */ key) => spent.some((scrap) => scrap.key === key);
      this.#lines
        .filter(({ scrapKeys }) => scrapKeys.length > 0 && scrapKeys.every(isSpent))
        .forEach((earlier) => earlier.show(verdicts.SCRAP_USED));
      line.scrapKeys = changes.length === 0 ? added.map(({ key }) => key) : [];
    }
    return verdicts.verdictOn(reading, changes);
  }
}
