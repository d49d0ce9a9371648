// What a card says of its picture. All of it follows from the .jscc file, so a copy of that file
// shows the same on any device.

import { make } from "./dom.js";
import * as words from "./words.js";

/** @typedef {import("../facts.js").Picture} Picture */
/** @typedef {import("../facts.js").FileFacts} FileFacts */
/** @typedef {import("../facts.js").Report} Report */

const PACKET_FRAMING = 10; // bytes
// Soft values round to zero now and then, which is no loss.
const AS_GOOD_AS_ALL = 0.97;

/** @param {Picture} picture */
export function reportOf({ decoded }) {
  return typeof decoded === "string" ? null : decoded.report;
}

/**
 * Each bit counts once. Only a station's share has the top-ups in it, and only the report's has all
 * the stations.
 * @param {Picture} picture
 */
export function shareHeard(picture) {
  const shares = picture.facts.stations.map(({ share }) => share);
  return Math.max(reportOf(picture)?.shareHeard ?? 0, ...shares);
}

/** @param {Picture} picture */
function heard(picture) {
  const { ids, plannedBits, receptions } = picture.facts;
  const share = shareHeard(picture);
  const sizes = new Set(ids.map(({ packetSize }) => packetSize));
  const size = sizes.size === 1 ? ids[0].packetSize : 0;
  const percent = Math.round(100 * share);
  const amount =
    share < AS_GOOD_AS_ALL
      ? `${percent}%, with ${100 - percent}% missing`
      : percent > 100
        ? `all, and ${percent - 100}% of top-up`
        : "all of it";
  const packets = size && Math.round((share * plannedBits) / (8 * (size - PACKET_FRAMING)));
  const form = packets ? `\nabout ${words.counted(packets, "packet")} of ${size} bytes` : "";
  return receptions.length > 0 ? amount + form : "";
}

/** @param {Picture} picture */
function signal(picture) {
  const { receptions } = picture.facts;
  const report = reportOf(picture);
  const snr = Math.max(...receptions.map(({ snr }) => snr).filter(Number.isFinite));
  if (Number.isFinite(snr)) {
    return `${words.strength(snr)}, ${words.signed(snr, 1)} dB`;
  }
  const isSum = receptions.length > 1 && report?.noise.kind !== 0;
  return report && receptions.length > 0
    ? (isSum ? "together as good as " : "") + words.channel(report.noise)
    : "";
}

/** @param {FileFacts} facts */
function position({ latitude, longitude, altitude }) {
  if (Number.isNaN(latitude)) {
    return "";
  }
  const north = `${Math.abs(latitude).toFixed(5)}° ${latitude < 0 ? "S" : "N"}`;
  const east = `${Math.abs(longitude).toFixed(5)}° ${longitude < 0 ? "W" : "E"}`;
  const link = make("a", "", `${north}, ${east}`);
  link.href = `https://www.openstreetmap.org/?mlat=${latitude.toFixed(5)}&mlon=${longitude.toFixed(5)}`;
  link.target = "_blank";
  link.rel = "noreferrer";
  link.title = "Show it on OpenStreetMap";
  return make("span", "", link, Number.isNaN(altitude) ? "" : ` at ${words.signed(altitude)} m`);
}

/** @param {Record<string, string | Node>} facts Those that are empty are left out. */
function terms(facts) {
  return Object.entries(facts)
    .filter(([, value]) => value !== "")
    .flatMap(([term, value]) => [make("dt", "", term), make("dd", "", value)]);
}

/** @param {Picture} picture */
export function mainFacts(picture) {
  const { facts } = picture;
  const stations = facts.stations
    .filter(({ name }) => name !== "")
    .map(({ name, share }) => `${name} (${words.whole(100 * share)}%)`);
  return terms({
    Sender: facts.sender,
    Taken: facts.taken.replace("T", " ").replace("Z", " UTC"),
    Position: position(facts),
    Comment: facts.comment,
    Heard: heard(picture),
    Signal: signal(picture),
    Stations: stations.join(", "),
  });
}

/**
 * Leaves out the columns that are empty.
 * @param {string} caption
 * @param {string[]} heads
 * @param {string[][]} rows
 */
function table(caption, heads, rows) {
  const used = heads.map((_, i) => rows.some((row) => row[i] !== ""));
  /**
   * @param {"th" | "td"} tag
   * @param {string[]} cells
   */
  const line = (tag, cells) =>
    make("tr", "", ...cells.filter((_, i) => used[i]).map((text) => make(tag, "", text)));
  const head = make("thead", "", line("th", heads));
  const body = make("tbody", "", ...rows.map((row) => line("td", row)));
  return rows.length > 0 ? [make("table", "", make("caption", "", caption), head, body)] : [];
}

/** @param {Picture} picture */
function quality(picture) {
  const { facts } = picture;
  const report = reportOf(picture);
  if (report === null) {
    return "";
  }
  const now = (Number.isFinite(report.psnr) ? "about " : "") + words.decibels(report.psnr);
  const canImprove = !report.isComplete && facts.shortLayers === 0;
  return canImprove ? `${now}\n${words.decibels(facts.psnr)} when complete` : now;
}

/** @param {Picture} picture */
export function details(picture) {
  const { facts } = picture;
  const receptions = facts.receptions.map((each) => [
    each.source,
    each.station,
    each.time,
    each.frequency,
    each.note,
    Number.isNaN(each.tuningError) ? "" : words.tuning(each.tuningError),
    `${words.whole(each.bits)} ${each.isSoft ? "soft" : "hard"}`,
  ]);
  const layers = facts.layers.map(({ isSign, isJoint, plane, bits }, i) => [
    String(i + 1),
    isJoint ? "magnitudes and signs" : isSign ? "signs" : "magnitudes",
    String(plane),
    words.whole(bits),
    reportOf(picture)?.decoded[i] ? "yes" : "no",
  ]);
  const list = terms({
    Picture: words.shape(facts),
    Quality: quality(picture),
    "Planned for": words.plan(facts.plannedChannel),
    "On the air": words.size(facts.airBits / 8),
    Identity: facts.identity,
  });
  const heads = ["From", "Station", "Time", "Frequency", "Note", "Tuning", "Bits"];
  return [
    make("dl", "", ...list),
    ...table("Receptions", heads, receptions),
    ...table("Layers", ["Layer", "Holds", "Plane", "Air bits", "Decoded"], layers),
  ];
}

/** @param {Picture} picture */
export function advice({ facts, decoded }) {
  if (typeof decoded === "string") {
    return `It cannot be decoded here: ${decoded}. Save the .jscc file to open it elsewhere.`;
  }
  if (decoded.report.isComplete) {
    return "";
  }
  return facts.shortLayers > 0
    ? "The sender left its finest layers short, so it can never be complete."
    : `It needs ${words.need(decoded.report)}. Ask the sender for more, or add what another ` +
        "station heard.";
}
