// What the worker tells the page. wasm/describe.c fills in the first five.

/**
 * @typedef {object} Layer
 * @property {boolean} isSign
 * @property {number} plane
 * @property {number} bits On the air.
 */

/**
 * @typedef {object} Reception
 * @property {string} station
 * @property {string} time
 * @property {string} frequency
 * @property {string} note
 * @property {number} bits
 * @property {boolean} isSoft
 */

/**
 * @typedef {object} FileFacts
 * @property {string} identity
 * @property {string} sender
 * @property {string} taken In UTC, as 2024-05-06T07:08:09Z.
 * @property {string} position As LAT,LON or LAT,LON,METRES.
 * @property {string} comment
 * @property {number} width
 * @property {number} height
 * @property {number} components
 * @property {number} depth
 * @property {0 | 1 | 2 | 3} colour A jscc_colour.
 * @property {boolean} hasAlpha
 * @property {string} plannedChannel
 * @property {number} psnr Of a complete decode.
 * @property {number} airBits
 * @property {number} shortLayers
 * @property {Layer[]} layers
 * @property {Reception[]} receptions
 * @property {string[]} damage
 */

/**
 * @typedef {object} Report
 * @property {boolean} isComplete
 * @property {string} channel
 * @property {number} psnr
 * @property {number} shareNeeded Of a top-up. These three are NaN where they do not apply.
 * @property {number} packetsNeeded
 * @property {number} secondsNeeded
 * @property {boolean[]} decoded For each layer.
 */

/**
 * @typedef {object} Arrival
 * @property {number} id
 * @property {string} format
 * @property {number} share
 * @property {number} packetSize 0 for a stream.
 * @property {number} packets
 * @property {number} damagedPackets
 * @property {number} gaps
 * @property {number} slips
 * @property {number} flips
 */

/**
 * @typedef {object} Decoded
 * @property {Report} report
 * @property {import("./png.js").Png} png
 * @property {string} leftOut What of the picture the PNG does not hold.
 */

/**
 * @typedef {object} Picture
 * @property {FileFacts} facts
 * @property {Blob} jscc With all its evidence.
 * @property {Arrival[]} arrivals In the files that were just added.
 * @property {Decoded | string} decoded Or why it cannot be decoded.
 */

/**
 * What came of one of the files.
 * @typedef {object} Verdict
 * @property {"good" | "warning" | "bad"} level
 * @property {string} text
 */

/**
 * `done` runs from 0 to 1.
 * @typedef {{kind: "progress", task: string, done: number} | {kind: "picture", picture: Picture}} News
 */

/** @typedef {(news: News) => void} Tell */

export {};
