"""What voice radios, sound cards and other stations do to sound. Nothing here knows the modem."""

import wave
from pathlib import Path
from typing import Callable, Optional, Union

import numpy as np
from numpy.typing import NDArray

Sound = NDArray[np.float64]
RATE = 8000
SNR_BAND = 2500


def load(path: Union[str, Path]) -> Sound:
    with wave.open(str(path)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


def as_samples(sound: Sound) -> bytes:
    """Of 16 bits, and just under full scale. Columns are channels."""
    return bytes((sound * (30000 / (np.abs(sound).max() or 1))).round().astype("<i2").tobytes())


def save(path: Union[str, Path], sound: Sound, rate: int = RATE) -> Path:
    with wave.open(str(path), "wb") as file:
        file.setparams((sound.size // len(sound), 2, rate, 0, "NONE", ""))
        file.writeframes(as_samples(sound))
    return Path(path)


def filtered(sound: Sound, response: Callable[[Sound], NDArray[np.inexact]]) -> Sound:
    """`response` gives the gain for frequencies in Hz."""
    size = 1 << len(sound).bit_length()
    gains = response(np.fft.rfftfreq(size, 1 / RATE))
    return np.fft.irfft(np.fft.rfft(sound, size) * gains)[:len(sound)]


def envelope(sound: Sound) -> NDArray[np.complex128]:
    """What an SSB transmitter sends."""
    size = 1 << len(sound).bit_length()
    return np.fft.ifft(2 * np.fft.rfft(sound, size), size)[:len(sound)]


def peak_to_mean(sound: Sound) -> float:
    """Of the envelope's power, in dB. The highest 0.01% are left to the transmitter's limiter."""
    power = np.abs(envelope(sound)) ** 2
    return float(10 * np.log10(np.quantile(power, 0.9999) / power.mean()))


def spectrum_figures(sound: Sound) -> tuple[float, float]:
    """The share of the power outside 300 to 2,700 Hz, and the most dB from 3 kHz up."""
    size = 1024
    frames = sound[:len(sound) // size * size].reshape(-1, size) * np.blackman(size)
    power = np.mean(np.abs(np.fft.rfft(frames)) ** 2, 0)
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    band = power[(hertz >= 300) & (hertz <= 2700)]
    return 1 - band.sum() / power.sum(), 10 * np.log10(power[hertz >= 3000].max() / band.mean())


def ssb(sound: Sound, snr: float, seed: int = 1, power: Optional[float] = None) -> Sound:
    """White noise, then the receiver's filter. The signal's power is measured unless given."""
    noise_power = (power or np.mean(sound ** 2)) * 10 ** (-snr / 10) * RATE / 2 / SNR_BAND
    noisy = sound + np.random.default_rng(seed).normal(0, noise_power ** 0.5, len(sound))
    return filtered(noisy, lambda hertz: np.interp(hertz, [200, 300, 2700, 2900], [0, 1, 1, 0]))


def mistuned(sound: Sound, hertz: float) -> Sound:
    return (envelope(sound) * np.exp(2j * np.pi * hertz / RATE * np.arange(len(sound)))).real


def with_clock(sound: Sound, error: float) -> Sound:
    """As from a sound card that is too fast by this share."""
    size = 1 << len(sound).bit_length()
    return np.fft.irfft(np.fft.rfft(sound, size), 2 * round(size / 2 / (1 + error)))[:len(sound)]


def with_dropped_samples(sound: Sound) -> Sound:
    first, second = len(sound) // 3, 2 * len(sound) // 3
    return np.delete(sound, np.r_[first:first + 163, second:second + 1024])


def with_closed_squelch(sound: Sound, seconds: float) -> Sound:
    time = np.arange(len(sound)) - 0.4 * len(sound)
    return sound * ((time < 0) | (time >= seconds * RATE))


def with_gain_control(sound: Sound) -> Sound:
    """The gain follows the level of the last 20 ms or so."""
    power = filtered(sound ** 2, lambda hertz: 1 / (1 + 2j * np.pi * 0.02 * hertz))
    return sound / np.sqrt(np.maximum(power, 0.1 * power.mean()))


def with_deemphasis(sound: Sound) -> Sound:
    return filtered(sound, lambda hertz: 1 / (1 + 2j * np.pi * 750e-6 * hertz))


def with_tone(sound: Sound, times_the_power: float = 10) -> Sound:
    amplitude = (2 * times_the_power * np.mean(sound ** 2)) ** 0.5
    return np.asarray(sound + amplitude * np.sin(2 * np.pi * 1234 / RATE * np.arange(len(sound))))


# Each takes the sound that was sent and a seed, at an SNR of 15 dB, and may cost so many dB. The
# squelch is closed for a twelfth of the time, which is three seconds of the default plan.
FAULTS: dict[str, tuple[Callable[[Sound, int], Sound], float]] = {
    "dropped samples": (lambda sent, seed: with_dropped_samples(ssb(sent, 15, seed)), 1.5),
    "closed squelch": (
        lambda sent, seed: with_closed_squelch(ssb(sent, 15, seed), len(sent) / RATE / 12), 3),
    "fast gain control": (lambda sent, seed: with_gain_control(ssb(sent, 15, seed)), 0.7),
    "de-emphasis": (lambda sent, seed: with_deemphasis(ssb(sent, 15, seed)), 0.7),
    "steady tone": (lambda sent, seed: with_tone(ssb(sent, 15, seed)), 0.7),
}


def speech(seconds: float, seed: int = 1) -> Sound:
    """Syllables of a gliding pitch through three formants, with pauses. Its power is about 1."""
    random = np.random.default_rng(seed)
    syllables = []
    for _ in range(int(4 * seconds)):
        pitch = np.linspace(*random.uniform(90, 220, 2), RATE // 4)
        formants = random.uniform([300, 900, 2200], [800, 2000, 2900])
        pulses = np.diff(np.floor(np.cumsum(pitch) / RATE), prepend=0)
        vowel = filtered(pulses, lambda hertz: sum(1 / (80 + 1j * (hertz - f)) for f in formants))
        syllables.append(vowel * np.hanning(len(vowel)) * (random.random() < 0.8))
    joined = np.concatenate(syllables)
    return np.asarray(joined / joined.std())


# Robot 36 takes 150 ms for a line: a sync, the brightness, and by turns the red or blue difference.
LINE, SYNC, LUMA, CHROMA = 0.150, 0.009, (0.012, 0.088), (0.106, 0.044)
BLACK_HZ, WHITE_HZ, SYNC_HZ = 1500, 2300, 1200
TO_YCC = np.array([[0.299, 0.587, 0.114], [0.5, -0.4187, -0.0813], [-0.1687, -0.3313, 0.5]])
YCC_OFFSET = np.array([0, 128, 128])


def analog_sstv(pixels: NDArray[np.uint8]) -> Sound:
    """An RGB picture of an even height as Robot 36, without its opening code. Its power is 1."""
    height, width, _ = pixels.shape
    ycc = pixels @ TO_YCC.T + YCC_OFFSET
    pairs = (ycc[::2] + ycc[1::2]) / 2
    chroma = np.stack([pairs[..., 1], pairs[..., 2]], 1).reshape(height, width)
    time = np.arange(round(LINE * RATE)) / RATE
    hertz = np.tile(np.where(time < SYNC, SYNC_HZ, BLACK_HZ).astype(float), (height, 1))
    for rows, (start, length) in ((ycc[..., 0], LUMA), (chroma, CHROMA)):
        inside = (time >= start) & (time < start + length)
        # The mean over each sample's time, since a pixel can be shorter than that.
        edges = (np.append(time[inside], start + length) - start) / length * width
        sums = [np.interp(edges, np.arange(width + 1), np.cumsum([0, *row])) for row in rows]
        hertz[:, inside] += np.diff(sums) / np.diff(edges) * (WHITE_HZ - BLACK_HZ) / 255
    return np.asarray(2 ** 0.5 * np.cos(2 * np.pi / RATE * np.cumsum(hertz)))
