// What came of a file, in words that lead to a next step on this page.

import { reportOf, shareHeard } from "./card-facts.js";
import * as words from "./words.js";

/** @typedef {import("../keep/collection.js").Change} Change */

/**
 * @typedef {object} Verdict
 * @property {"good" | "warning" | "bad" | "waiting" | "stopped"} level
 * @property {string} text
 * @property {string} [cause] The library's own words, where they add something.
 * @property {"choose" | "send" | "example" | "resume"} [next] The step that it offers.
 */

/** @type {Verdict} */
export const WAITING = { level: "waiting", text: "Waiting for its turn." };
/** @type {Verdict} */
export const READING = { level: "waiting", text: "Being read." };
/** @type {Verdict} */
export const STOPPED = { level: "stopped", text: "Stopped before it was read.", next: "resume" };
/** @type {Verdict} */
export const SCRAP_USED = { level: "good", text: "It has now gone into a picture." };
/** @type {Verdict} */
export const EMPTY = {
  level: "bad",
  text: "It is empty. Let the recording or the copying finish, and choose it again.",
  next: "choose",
};
/** @type {Verdict} */
export const LONG_RECORDING = {
  level: "bad",
  text: "This recording is too long for the browser to unpack. Cut it into parts, or save it as WAV, which may have any length.",
  next: "choose",
};
/** @type {Verdict} */
export const UNKNOWN_RECORDING = {
  level: "bad",
  text: "This browser cannot play this recording. Save it as WAV, FLAC or MP3, or play it aloud while this page listens.",
  next: "choose",
};
/** @type {Verdict} */
const SCRAP = {
  level: "warning",
  text: "This is only a scrap of a picture, too little to show. It is kept, and will count as soon as you add more of the same picture.",
  next: "choose",
};
/** @type {Verdict} */
const NOTHING = {
  level: "bad",
  text: "It holds no jscc picture: it seems to be noise, or something else. Choose a recording of a jscc transmission, or see how the example looks.",
  next: "example",
};

/**
 * The library's advice is for the command line, so these of its findings get the page's own.
 * @type {[RegExp, Verdict][]}
 */
const FINDINGS = [
  [
    /picture file;/,
    {
      level: "bad",
      text: "This is an ordinary picture, and not something that a radio heard. You can send it.",
      next: "send",
    },
  ],
  [
    /unpack it first/,
    {
      level: "bad",
      text: "This is an archive. Unpack it, and choose what is in it.",
      next: "choose",
    },
  ],
  [
    /SSDV/,
    {
      level: "bad",
      text: "These are SSDV packets, which need a program for SSDV.",
      next: "choose",
    },
  ],
  [
    /looks like (audio|I\/Q)/,
    {
      level: "bad",
      text: "It seems to be bare sound or I/Q samples. Save the receiver’s sound as WAV, and choose that.",
      next: "choose",
    },
  ],
  [/'jscc |a capture is |shorter than any packet/, NOTHING],
];

/** @param {unknown} cause */
export function unreadable(cause) {
  const text = `It could not be read: ${cause}. Choose it again, or another.`;
  return /** @type {Verdict} */ ({ level: "bad", text, next: "choose" });
}

/** @param {Change} change */
function isNew({ before, picture }) {
  // Sound bits that come again change the file, and add nothing to it.
  const wasClean = before !== undefined && reportOf(before)?.noise.kind === 0;
  return before !== picture && !(wasClean && shareHeard(before) === shareHeard(picture));
}

/** @param {Change[]} changes */
function gains(changes) {
  const news = changes.filter(isNew);
  if (news.length === 0) {
    return "It added nothing: all of it had been heard already.";
  }
  const what =
    news.length === 1
      ? words
          .title(news[0].picture.facts)
          .replace("Picture", "picture")
          .replace(/^picture$/, "a picture")
      : words.counted(news.length, "picture");
  return news.every(({ before }) => before) ? `It added to ${what}.` : `It gave ${what}.`;
}

/**
 * @param {string} trouble
 * @param {Change[]} changes
 * @returns {Verdict}
 */
function onJscc(trouble, changes) {
  const advice = "Another copy of it, or a recording of the picture, can be added here.";
  if (changes.length === 0) {
    const text = `This .jscc file cannot be opened: it is cut short, damaged, or from a newer version. ${advice}`;
    return { level: "bad", text, cause: trouble, next: "choose" };
  }
  const text = `This .jscc file is cut short or damaged, and what is left of it is shown. ${advice}`;
  return trouble !== ""
    ? { level: "warning", text, cause: trouble, next: "choose" }
    : { level: "good", text: gains(changes) };
}

/**
 * @param {import("../worker/read.js").Reading} reading
 * @param {Change[]} changes What its pictures did to those that are kept.
 * @returns {Verdict}
 */
export function verdictOn({ kind, trouble }, changes) {
  if (kind === "jscc") {
    return onJscc(trouble, changes);
  }
  const leftScrap = trouble.includes("it is kept");
  if (changes.length === 0) {
    const finding = trouble.replace("no picture found: ", "");
    const known = FINDINGS.find(([pattern]) => pattern.test(finding))?.[1];
    return kind === "scrap" || leftScrap
      ? SCRAP
      : (known ?? { level: "bad", text: words.sentence(finding), next: "choose" });
  }
  if (trouble === "") {
    return { level: "good", text: gains(changes) };
  }
  const rest = leftScrap
    ? "It also holds a scrap of a picture, which is kept."
    : words.sentence(trouble);
  return { level: "warning", text: `${gains(changes)} ${rest}` };
}
