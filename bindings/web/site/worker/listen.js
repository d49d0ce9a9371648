// Hears live sound for as long as it comes. It decodes no picture, so it never falls far behind.

/** @typedef {import("../facts.js").Sound} Sound */

const SECONDS_BETWEEN_PEEKS = 0.5;
// On a slow processor peeks come more seldom, so that most of the time is left for hearing.
const HEARING_PER_PEEKING = 4;
const SOURCE = "microphone";
// Enough for five minutes' worth of picture. Under this limit the receiver holds on to the last
// dozen or so, and its memory stops growing there.
const MAX_MEMORY = "256Mi";

/**
 * Tells of each picture whenever it has grown.
 * @param {import("./library.js").Library} library
 * @param {{port: MessagePort, known: import("../facts.js").Known}} job The port brings pieces of
 *   sound, and then null.
 * @param {import("../facts.js").Tell} tell
 * @returns {Promise<import("../facts.js").Scrap[]>} All that are left.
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

  let restsUntil = 0;
  const peek = () => {
    const start = performance.now();
    if (start >= restsUntil) {
      receiver.peek();
      passOn();
      restsUntil = performance.now() + HEARING_PER_PEEKING * (performance.now() - start);
    }
  };

  let seconds = 0;
  let nextPeek = 0;
  /** @param {Sound} piece */
  const hear = ({ channels: [samples], rate }) => {
    receiver.setTime(Date.now());
    receiver.pushSound(samples, rate);
    seconds += samples.length / rate;
    if (seconds >= nextPeek) {
      nextPeek = seconds + SECONDS_BETWEEN_PEEKS;
      peek();
      tell({ kind: "listened", seconds });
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
  tell({ kind: "listened", seconds });
  return receiver.takeScraps(SOURCE);
}
