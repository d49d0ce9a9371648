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

/** @param {string} spec As jscc_channel_parse() takes it. */
export function channel(spec) {
  const [kind, text] = spec.split(":");
  const value = Number(text);
  const words = {
    clean: "no errors",
    bsc: `${percent(value)} of the bits wrong`,
    awgn: `noise at an Es/N0 of ${decibels(value)}`,
    erasure: `${percent(value)} lost`,
  };
  return Object.hasOwn(words, kind) ? words[/** @type {keyof words} */ (kind)] : spec;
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
    : `a top-up of about ${whole(Math.ceil(100 * shareNeeded))}%`;
}

/** @param {import("../facts.js").Arrival} heard */
export function arrival(heard) {
  const { packets, packetSize, damagedPackets, gaps, slips, flips } = heard;
  const details =
    packetSize !== 0
      ? [
          `${counted(packets, "packet")} of ${packetSize} bytes`,
          damagedPackets > 0 && `${whole(damagedPackets)} damaged`,
        ]
      : Object.entries({ gap: gaps, slip: slips, flip: flips }).map(
          ([fault, count]) => count > 0 && counted(count, fault),
        );
  return [`${whole(100 * heard.share)}% as ${heard.format}`, ...details.filter(Boolean)].join(", ");
}
