// Numbers and facts as the page says them.

/** @param {number} value */
export function whole(value) {
  return Math.round(value).toLocaleString("en");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} share */
export function percent(share) {
  return share.toLocaleString("en", {
    style: "percent",
    maximumSignificantDigits: share < 0.1 ? 2 : 3,
  });
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  const amount = (bytes / 1000 ** power).toLocaleString("en", { maximumSignificantDigits: 3 });
  return power === 0 ? counted(bytes, "byte") : `${amount} ${"kMG"[power - 1]}B`;
}

/** @param {number} psnr */
export function decibels(psnr) {
  return Number.isFinite(psnr) ? `${psnr.toFixed(1)} dB` : "exact";
}

/**
 * @param {number} value
 * @param {number} digits After the point.
 */
export function signed(value, digits = 0) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return value.toLocaleString("en", { ...options, signDisplay: "negative" }).replace("-", "−");
}

/** @param {number} seconds */
export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(
    Math.floor,
  );
  const padded = (/** @type {number} */ count) => String(count).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(rest)}`;
}

/**
 * In this device's own time zone.
 * @param {string | number} time Text that is no instant stays as it is.
 */
export function moment(time) {
  const isInstant = typeof time === "number" || /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(time);
  return isInstant
    ? new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })
    : time;
}

/** @param {string} text A cause, as the library words them. */
export function sentence(text) {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

/** @param {number} hertz */
export function tuning(hertz) {
  return Math.abs(hertz) < 1
    ? "exact"
    : `${whole(Math.abs(hertz))} Hz ${hertz > 0 ? "high" : "low"}`;
}

/** @param {number} snr In dB in 2,500 Hz. */
export function strength(snr) {
  return snr < -2.5 ? "very weak" : snr < 3 ? "weak" : snr < 10 ? "fair" : "strong";
}

// In the order of jscc_channel_kind.
const CHANNEL_KINDS = ["clean", "bsc", "awgn", "erasure", "voice"];

/** @param {{kind: number, value: number}} channel */
export function channel({ kind, value }) {
  return [
    "no errors",
    `${percent(value)} of the bits wrong`,
    `noise at an Es/N0 of ${signed(value, 1)} dB`,
    `${percent(value)} lost`,
    `a voice radio at ${signed(value)} dB`,
  ][kind];
}

/** @param {string} spec As jscc_channel_parse() takes it. A range stays as it is. */
export function plan(spec) {
  const [name, text = "0"] = spec.split(":");
  const [kind, value] = [CHANNEL_KINDS.indexOf(name), Number(text)];
  return kind >= 0 && !Number.isNaN(value) ? channel({ kind, value }) : spec;
}

/** @param {import("../facts.js").FileFacts} facts */
export function title({ ids }) {
  const numbers = ids.map(({ id }) => id);
  const more = numbers.length > 3 ? ` and ${numbers.length - 3} more` : "";
  return `Picture ${numbers.slice(0, 3).join(" / ")}${more}`.trim();
}

/** @param {import("../facts.js").FileFacts} facts */
export function shape({ width, height, colour, components, hasAlpha, depth }) {
  const kind = ["grey", "colour", "CMYK", counted(components - Number(hasAlpha), "band")][colour];
  return `${width} × ${height}, ${kind}${hasAlpha ? " with alpha" : ""}, ${counted(depth, "bit")}`;
}

/** @param {import("../facts.js").Report} report */
export function need({ shareNeeded, packetsNeeded, secondsNeeded }) {
  if (secondsNeeded > 0) {
    return `about ${counted(secondsNeeded, "more second")} of sound`;
  }
  return packetsNeeded > 0
    ? `about ${counted(packetsNeeded, "more packet")}`
    : `about ${whole(Math.ceil(100 * shareNeeded))}% more of the transmission`;
}
