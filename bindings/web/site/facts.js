// What the worker tells the page. wasm/describe.c fills in all up to Arrival.

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */
/** @typedef {Float32Array<ArrayBuffer>} Samples */

/**
 * @typedef {object} Layer
 * @property {boolean} isSign
 * @property {boolean} isJoint It holds both.
 * @property {number} plane
 * @property {number} bits On the air.
 */

/**
 * @typedef {object} Reception
 * @property {string} station
 * @property {string} time
 * @property {string} frequency
 * @property {string} note
 * @property {string} source
 * @property {number} snr This and the tuning error are NaN unless it was sound.
 * @property {number} tuningError
 * @property {number} bits
 * @property {boolean} isSoft
 */

/**
 * @typedef {object} FileFacts
 * @property {string} identity
 * @property {string} sender
 * @property {string} taken In UTC, as 2024-05-06T07:08:09Z.
 * @property {number} latitude These three are NaN where they are not known.
 * @property {number} longitude
 * @property {number} altitude
 * @property {string} firstHeard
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
 * @property {number} plannedBits The same without the framing.
 * @property {number} seconds As sound.
 * @property {number} shortLayers
 * @property {Layer[]} layers
 * @property {Reception[]} receptions
 * @property {{name: string, share: number}[]} stations
 * @property {{id: number, packetSize: number}[]} ids
 * @property {string[]} damage
 */

/**
 * @typedef {object} Report
 * @property {boolean} isComplete
 * @property {number} shareHeard Of the planned bits.
 * @property {{kind: number, value: number}} noise A jscc_channel, of the bits that were heard.
 * @property {number} psnr
 * @property {number} shareNeeded Of a top-up. These three are NaN where they do not apply.
 * @property {number} packetsNeeded
 * @property {number} secondsNeeded
 * @property {boolean[]} decoded For each layer.
 */

/**
 * @typedef {object} Arrival
 * @property {number} id
 * @property {boolean} isFinal
 * @property {number} share
 * @property {number} snr
 * @property {number} tuningError
 */

/**
 * @typedef {object} Decoded
 * @property {Report} report
 * @property {import("./png.js").Png} png
 * @property {string} leftOut What of the picture the PNG does not hold.
 */

/**
 * New evidence of a picture, as a .jscc file.
 * @typedef {object} Find
 * @property {string} identity
 * @property {Bytes} jscc
 * @property {Bytes} [replaces] An earlier draft of the same transmission.
 */

/**
 * @typedef {object} Picture
 * @property {string} key Its identity.
 * @property {number} keptAt When it first came to this device, in milliseconds since 1970.
 * @property {FileFacts} facts
 * @property {Blob} jscc With all its evidence.
 * @property {Decoded | string} decoded Or why it cannot be decoded.
 */

/**
 * Evidence of a picture whose header is not known yet.
 * @typedef {object} Scrap
 * @property {string} key A hash of its bytes.
 * @property {number} keptAt
 * @property {string} source
 * @property {Blob} file
 */

/**
 * What a receiver is told before it starts.
 * @typedef {{pictures: Blob[], scraps: Scrap[]}} Known
 */

/**
 * @typedef {object} Sound
 * @property {Samples[]} channels
 * @property {number} rate
 */

/**
 * What a job says while it runs. `done` goes from 0 to 1.
 * @typedef {{kind: "progress", task: string, done: number} |
 *   {kind: "found", find: Find, arrival: Arrival} |
 *   {kind: "scraps", scraps: Scrap[]} |
 *   {kind: "listened", seconds: number} |
 *   {kind: "sound", wav: Blob, seconds: number}} News
 */

/** @typedef {(news: News) => void} Tell */

export {};
