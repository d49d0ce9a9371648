// Hears live sound for as long as it comes. It decodes no picture, so it never falls far behind.

/** @typedef {import("../facts.js").Sound} Sound */

const SECONDS_BETWEEN_PEEKS = 0.5;
// Scraps are passed on so often, since a tab can be closed at any time.
const SECONDS_BETWEEN_SCRAPS = 5;
// On a slow processor peeks come more seldom, so that most of the time is left for hearing.
const HEARING_PER_PEEKING = 4;
const SOURCE = "microphone";
// Enough for five minutes' worth of picture. Under this limit the receiver holds on to the last
// dozen or so, and its memory stops growing there.
const MAX_MEMORY = "256Mi";

/**
 * Tells of each picture whenever it has grown, and of the scraps now and then.
 * @param {import("./library.js").Library} library
 * @param {{port: MessagePort, known: import("../facts.js").Known}} job The port brings pieces of
 *   sound, and then null.
 * @param {import("../facts.js").Tell} tell
 */
export async function listen(library, { port, known }, tell) {
  library.set({ "max-memory": MAX_MEMORY });
  const receiver = library.receiver();
  await receiver.recall(known);
  receiver.begin({ source: SOURCE });

  /** @type {Map<string, {jscc: import("../facts.js").Bytes, share: number}>} */
  const drafts = new Map();
  const passOn = () => {
    for (const { find, arrival } of receiver.takeFound()) {
      const draft = drafts.get(find.identity);
      // A last word that adds nothing would bring back a picture that has been removed.
      if (arrival.share !== draft?.share) {
        tell({ kind: "found", find: { ...find, replaces: draft?.jscc }, arrival });
        drafts.set(find.identity, { jscc: find.jscc, share: arrival.share });
      }
      if (arrival.isFinal) {
        drafts.delete(find.identity);
      }
    }
  };

  // These count the seconds of sound, however unevenly it is delivered.
  let seconds = 0;
  let nextPeek = 0;
  let nextScraps = SECONDS_BETWEEN_SCRAPS;

  const peek = () => {
    if (seconds < nextScraps) {
      receiver.peek();
      passOn();
    } else {
      nextScraps = seconds + SECONDS_BETWEEN_SCRAPS;
      const scraps = receiver.peekWithScraps(SOURCE);
      passOn();
      tell({ kind: "scraps", scraps });
    }
    // Only after a peek, or a picture that is still coming would seem to have ended.
    tell({ kind: "listened", seconds });
  };

  /** @param {Sound} piece */
  const hear = ({ channels: [samples], rate }) => {
    receiver.setTime(Date.now());
    receiver.pushSound(samples, rate);
    seconds += samples.length / rate;
    if (seconds >= nextPeek) {
      const start = performance.now();
      peek();
      const spent = (performance.now() - start) / 1000;
      nextPeek = seconds + Math.max(SECONDS_BETWEEN_PEEKS, HEARING_PER_PEEKING * spent);
    }
  };

  await new Promise((resolve, reject) => {
    port.onmessage = (/** @type {MessageEvent<Sound | null>} */ { data }) => {
      try {
        return data === null ? resolve(null) : hear(data);
      } catch (failure) {
        return reject(failure);
      }
    };
  }).finally(() => port.close());
  receiver.finish();
  passOn();
  tell({ kind: "scraps", scraps: receiver.takeScraps(SOURCE) });
  tell({ kind: "listened", seconds });
}
