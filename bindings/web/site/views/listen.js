// The view that listens to a microphone. It goes on while another view is shown.

import { whileAwake } from "../awake.js";
import { causeOf } from "../failure.js";
import { Microphone } from "../sound/microphone.js";
import { Activity } from "./activity.js";
import { CardList } from "./card-list.js";
import { adviceOn, DeviceChoice } from "./devices.js";
import { find, part, say } from "./dom.js";
import { Level } from "./level.js";
import { LivePictures } from "./live-pictures.js";
import { Waterfall } from "./waterfall.js";
import * as words from "./words.js";

const MILLISECONDS_A_ROW = 80;
// A picture that has not grown for so long has ended.
const QUIET_SECONDS = 3;
// A share of the plan that only a repeat or a top-up goes past.
const WHOLE = 1.02;

export class ListenView {
  #view;
  #collection;
  #engine;
  #activity;
  #input;
  #level;
  #waterfall;
  #pictures;
  /** @type {AbortController | null} While it listens. */
  #session = null;
  #seconds = 0;
  #lastGrowth = -Infinity;
  /** @type {Set<string>} */
  #heard = new Set();

  /**
   * @param {HTMLElement} view
   * @param {import("../main.js").Station} station
   */
  constructor(view, station) {
    const select = find(view, "select", HTMLSelectElement);
    const cards = new CardList(part(view, ".pictures"), station, { isLive: true });
    this.#view = view;
    this.#collection = station.collection;
    this.#engine = station.newEngine();
    this.#activity = new Activity(view);
    this.#input = new DeviceChoice(select, "audioinput");
    this.#level = new Level(part(view, ".readings"));
    this.#waterfall = new Waterfall(find(view, "canvas", HTMLCanvasElement));
    this.#pictures = new LivePictures(station, (outcome) => {
      if (typeof outcome === "string") {
        this.#warn(`A picture was heard, but could not be kept: ${outcome}.`);
      } else {
        cards.clear(outcome.key);
        cards.show(outcome);
      }
    });
    part(view, ".listen").onclick = () => (this.#session ? this.#session.abort() : this.#run());
    select.addEventListener("change", () => this.#session?.abort("another input"));
  }

  /** @param {string} text */
  #warn(text) {
    say(part(this.#view, "[role=alert]"), text);
  }

  /** @param {boolean} isOn */
  #showState(isOn) {
    document.body.classList.toggle("listening", isOn);
    say(part(this.#view, ".listen span"), isOn ? "Stop listening" : "Start listening");
  }

  async #run() {
    this.#warn("");
    this.#heard.clear();
    this.#showState(true);
    let stop;
    do {
      stop = (this.#session = new AbortController()).signal;
      this.#activity.end("Waiting for the microphone…", "done");
      await this.#listenUntil(stop);
    } while (stop.reason === "another input");
    this.#session = null;
    this.#showState(false);
    const count = words.counted(this.#heard.size, "picture");
    this.#activity.end(`Not listening.${this.#heard.size > 0 ? ` ${count} heard.` : ""}`, "done");
  }

  /** @param {AbortSignal} stop */
  async #listenUntil(stop) {
    let microphone;
    try {
      microphone = await Microphone.open(await this.#input.id());
    } catch (failure) {
      this.#warn(`${adviceOn(failure, "microphone")} You can also open a recording.`);
      return;
    }
    void this.#input.refresh();
    microphone.onLost = () => {
      this.#warn("The input has gone. Plug it in again or choose another, and start again.");
      this.#session?.abort();
    };
    if (microphone.isProcessed) {
      this.#warn(
        "This browser filters the sound as if it were speech, which harms pictures. If none come, try another browser, or open a recording.",
      );
    }
    const meters = setInterval(() => this.#showSound(microphone.analyser), MILLISECONDS_A_ROW);
    try {
      await whileAwake(() => this.#receive(microphone, stop));
    } catch (failure) {
      this.#warn(`Listening has stopped: ${causeOf(failure)}. Start it again.`);
    }
    clearInterval(meters);
    this.#level.reset();
    this.#view.classList.remove("arriving");
    await microphone.close();
  }

  /**
   * @param {Microphone} microphone
   * @param {AbortSignal} stop
   */
  async #receive(microphone, stop) {
    const known = await this.#collection.known();
    if (stop.aborted) {
      return;
    }
    stop.onabort = () => microphone.end();
    this.#lastGrowth = -Infinity;
    this.#follow({ kind: "listened", seconds: 0 });
    const { port } = microphone;
    this.#pictures.begin(known.scraps);
    await this.#engine.run("listen", { port, known }, this.#follow, [port]);
    await this.#pictures.settled();
  }

  /** @param {AnalyserNode} analyser */
  #showSound(analyser) {
    if (!document.hidden && !this.#view.hidden) {
      this.#waterfall.addRow(analyser);
      this.#level.measure(analyser);
    }
  }

  /** @type {import("../facts.js").Tell} */
  #follow = (news) => {
    if (news.kind === "found") {
      this.#heard.add(news.find.identity);
      this.#pictures.add(news.find);
      this.#showArrival(news.arrival);
    } else if (news.kind === "scraps") {
      this.#pictures.setScraps(news.scraps);
    } else if (news.kind === "listened") {
      this.#seconds = news.seconds;
      const time = find(this.#view, "time", HTMLTimeElement);
      time.dateTime = `PT${news.seconds.toFixed(3)}S`;
      say(time, words.clock(news.seconds));
      if (news.seconds > this.#lastGrowth + QUIET_SECONDS) {
        const which = this.#heard.size > 0 ? "the next picture" : "a picture";
        this.#view.classList.remove("arriving");
        this.#activity.end(`Listening for ${which}.`, "done");
      }
    }
  };

  /** @param {import("../facts.js").Arrival} arrival */
  #showArrival({ id, share, snr, tuningError }) {
    this.#lastGrowth = this.#seconds;
    this.#view.classList.add("arriving");
    const task = `Receiving ${share > WHOLE ? "more of " : ""}picture ${id}`;
    this.#activity.show({ task, done: share > WHOLE ? share % 1 : share });
    say(part(this.#view, ".snr"), `${words.signed(snr, 1)} dB`);
    say(part(this.#view, ".tuning"), words.tuning(tuningError));
  }
}
