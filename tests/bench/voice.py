"""Pictures through simulated voice radios, by the commands, beside analog SSTV and AVIF."""

import argparse
import ctypes
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

import pictures
import voice_links as links
from harness import SOURCE, Build, Program
from peers import Original, avif_psnr, find_pictures
from voice_links import RATE, Sound

Pixels = NDArray[np.uint8]
WIDTH, HEIGHT, SECONDS = 320, 240, 36
SNRS = (-5, -2, 0, 3, 6, 10, 20)
# An ideal modem has these cells in 36 seconds, and its code is taken to be 2 dB from capacity.
CELLS, GAP_TO_CAPACITY = 66000, 2


def analog_picture(pixels: Pixels, heard: Sound) -> Pixels:
    """Robot 36 with ideal timing and tuning, and for each plane the best filter along the lines."""
    truth = np.moveaxis(pixels @ links.TO_YCC.T + links.YCC_OFFSET, 2, 0)
    tried = []
    for half_band in (450, 750, 1200):
        narrow = links.envelope(links.filtered(
            heard, lambda hertz: np.clip((half_band - np.abs(hertz - 1900)) / 200 + 0.5, 0, 1)))
        turns = np.angle(narrow[1:] * narrow[:-1].conj() * np.exp(-2j * np.pi * 1900 / RATE))
        level = np.clip(127.5 + turns / (2 * np.pi) * RATE * 255 / 800, -64, 319)
        lines = np.fft.rfft(np.append(level, level[-1]).reshape(HEIGHT, -1))
        frequencies = np.linspace(0, RATE / 2, lines.shape[1])
        for cutoff in (100, 200, 400, 800, 1600, 6400):
            smooth = np.fft.irfft(lines * np.exp(-(frequencies / cutoff) ** 2)).ravel()
            luma, chroma = (
                np.interp(RATE * (links.LINE * np.arange(HEIGHT)[:, None] + start
                                  + length * (np.arange(WIDTH) + 0.5) / WIDTH) - 1.5,
                          np.arange(len(smooth)), smooth)
                for start, length in (links.LUMA, links.CHROMA))
            tried.append([luma, chroma[::2].repeat(2, 0), chroma[1::2].repeat(2, 0)])
    errors = np.mean((np.array(tried) - truth) ** 2, (2, 3))
    best = np.stack([tried[choice][plane] for plane, choice in enumerate(errors.argmin(0))], 2)
    rgb = (best - links.YCC_OFFSET) @ np.linalg.inv(links.TO_YCC).T
    return rgb.clip(0, 255).round().astype(np.uint8)


class Bench:
    def __init__(self, paths: list[Path], seeds: list[int]) -> None:
        self.build, self.paths, self.seeds = Build(), paths, seeds
        self.jscc = self.build.jscc
        self._sent: list[tuple[Pixels, Sound]] = []

    @property
    def sent(self) -> list[tuple[Pixels, Sound]]:
        for path in self.paths[len(self._sent):]:
            pixels = np.asarray(ImageOps.fit(Image.open(path).convert("RGB"), (WIDTH, HEIGHT),
                                             Image.Resampling.LANCZOS))
            self.jscc("transmit", "--sample-rate", RATE, pictures.save(Path("sent.ppm"), pixels),
                      "sent.wav")
            self._sent.append((pixels, links.load("sent.wav")))
        return self._sent

    def trials(self, measure: Callable[[Pixels, Sound, int], float]) -> NDArray[np.float64]:
        return np.array([measure(pixels, sound, 100 * seed + number)
                         for number, (pixels, sound) in enumerate(self.sent)
                         for seed in self.seeds])

    def decoded(self, pixels: Pixels, path: Path) -> float:
        """A picture that does not come out counts as flat grey."""
        failed = self.jscc("decode", path, "heard.ppm", status=None).returncode
        return pictures.psnr(pixels, np.full_like(pixels, 128) if failed
                             else pictures.load(Path("heard.ppm")))

    def through(self, link: Callable[[Sound, int], Sound]) -> NDArray[np.float64]:
        return self.trials(lambda pixels, sound, seed:
                           self.decoded(pixels, links.save("heard.wav", link(sound, seed))))

    def cost(self, *words: Any, status: int = 0) -> tuple[float, float]:
        """Seconds of CPU on one thread, and the peak of memory in MB."""
        timed = Program(["/usr/bin/time", "--format", "%U %S %M", *self.jscc.command],
                        self.build.env)
        done = timed(*words, "--threads", 1, status=status, timeout=None)
        user, system, kibibytes = map(float, done.stderr.splitlines()[-1].split())
        return user + system, kibibytes * 1024 / 1e6


def show(name: str, figures: Iterable[float]) -> None:
    print(f"{name:34}", *(f"{figure:6.2f}" for figure in figures), flush=True)


def curve(bench: Bench) -> None:
    show("SNR", SNRS)
    show("jscc, by mean power", (
        bench.through(lambda sound, seed: links.ssb(sound, snr, seed)).mean() for snr in SNRS))
    peaks = max(links.peak_to_mean(sound) for _, sound in bench.sent)
    show("jscc, by peak power", (bench.through(
        lambda sound, seed: links.ssb(sound, snr - peaks, seed)).mean() for snr in SNRS))
    outside, at_3_khz = np.max([links.spectrum_figures(sound) for _, sound in bench.sent], 0)
    show("peaks dB, % outside, dB at 3 kHz", [peaks, 100 * outside, at_3_khz])


def rivals(bench: Bench) -> None:
    show("SNR", SNRS)
    show("Robot 36, by either", (np.mean([
        pictures.psnr(pixels, analog_picture(
            pixels, links.ssb(links.analog_sstv(pixels), snr, bench.seeds[0])))
        for pixels, _ in bench.sent]) for snr in SNRS))
    bits = CELLS * np.log2(1 + 10 ** (-GAP_TO_CAPACITY / 10) * links.SNR_BAND / 2250)
    originals = (Original(pictures.save(Path(f"{number}.ppm"), pixels), Path.cwd())
                 for number, (pixels, _) in enumerate(bench.sent))
    show(f"AVIF of {bits:.0f} bits, from 0 dB", [np.mean([avif_psnr(each, bits)
                                                         for each in originals])])


def as_mp3(bench: Bench, pixels: Pixels, sound: Sound, seed: int) -> float:
    recording = links.save("heard.wav", links.ssb(sound, 15, seed))
    subprocess.run(["lame", "--quiet", "-b", "32", recording, "heard.mp3"], check=True)
    return bench.decoded(pixels, Path("heard.mp3"))


def faults(bench: Bench) -> None:
    plain = bench.through(lambda sound, seed: links.ssb(sound, 15, seed))
    show("at 15 dB", [plain.mean()])
    results = {name: bench.through(fault) for name, (fault, _) in links.FAULTS.items()}
    results["MP3 at 32 kbit/s"] = bench.trials(lambda *trial: as_mp3(bench, *trial))
    for sign in (1, -1):
        results[f"mistuned by {250 * sign} Hz"] = bench.through(
            lambda sound, seed: links.ssb(links.mistuned(sound, 250 * sign), 15, seed))
        results[f"clock off by {0.4 * sign}%"] = bench.through(lambda sound, seed: links.ssb(
            links.with_clock(np.pad(sound, (0, RATE // 4)), 0.004 * sign), 15, seed))
    print("dB lost: the mean and the worst")
    for name, result in results.items():
        show(name, [np.mean(plain - result), np.max(plain - result)])


def two_receptions(bench: Bench, pixels: Pixels, sound: Sound, seed: int) -> float:
    for run in (1, 2):
        recording = links.save("heard.wav", links.ssb(sound, -2.3, 10 * seed + run))
        bench.jscc("receive", "--quiet", "-o", f"both-{seed}", recording)
    return bench.decoded(pixels, *Path(f"both-{seed}").glob("*.jscc"))


def parts(bench: Bench) -> None:
    print("the mean and the worst")
    for start in (0, 0.25, 0.4, 0.75):
        result = bench.through(lambda sound, seed: links.ssb(sound, 15, seed)[
            int(start * len(sound)):][:len(sound) // 4])
        show(f"a quarter at 15 dB, from {start}", [result.mean(), result.min()])
    one = bench.through(lambda sound, seed: links.ssb(sound, 0, seed))
    gain = bench.trials(lambda *trial: two_receptions(bench, *trial)) - one
    show("two at -2.3 dB over one at 0", [gain.mean(), gain.min()])
    for name, gap in (("no gap", np.zeros(0)), ("speech", links.speech(5))):
        row = np.concatenate([part for _, sound in bench.sent
                              for part in (sound / sound.std(), gap)])
        found = bench.jscc("receive", "--json", "-o", name,
                           links.save("heard.wav", links.ssb(row, 15, bench.seeds[0]))).json_lines
        print(f"in a row, with {name}: {sum(each['complete'] for each in found)} complete "
              f"of {len(bench.sent)}")


def band(bench: Bench) -> None:
    """Minutes of noise, speech and analog SSTV by turns."""
    with open("band.raw", "wb") as recording:
        for minute in range(60):
            seed = 100 * bench.seeds[0] + minute
            sstv = np.tile(links.analog_sstv(bench.sent[minute % len(bench.sent)][0]), 2)
            sound = (np.zeros(60 * RATE), links.speech(60, seed), sstv[:60 * RATE])[minute % 3]
            recording.write(links.as_samples(links.ssb(sound, 5 + minute % 20, seed, power=1)))
    Path("start.raw").write_bytes(Path("band.raw").read_bytes()[:2 * 6 * 60 * RATE])
    for name, seconds in (("start.raw", 360), ("band.raw", 3600)):
        used, memory = bench.cost("receive", "--sample-rate", RATE, "-o", "band", name, status=1)
        print(f"{seconds} s: {len(os.listdir('band'))} files, {memory:.1f} MB, "
              f"{100 * used / seconds:.2f}% of a core")


def speed(bench: Bench) -> None:
    heard = links.ssb(bench.sent[0][1], 10)
    noise = np.random.default_rng(1).normal(size=120 * 48000)
    for rate in (RATE, 48000):
        links.save("heard.wav", np.fft.irfft(np.fft.rfft(heard), len(heard) * rate // RATE), rate)
        used = min(bench.cost("decode", "heard.wav", "heard.png")[0] for _ in range(3))
        links.save("noise.wav", noise[:120 * rate], rate)
        listening = bench.cost("receive", "-o", "none", "noise.wav", status=1)[0]
        print(f"{rate} Hz: decoding takes 1/{SECONDS / used:.0f} of the time, and listening to "
              f"noise {100 * listening / 120:.2f}% of a core")


def symbols(bench: Bench) -> None:
    """The whole pictures at 0.375 real symbols a pixel, planned once for an SNR of 1 dB."""
    ctypes.CDLL(str(bench.build.folder / ".libs" / "libjscc.so.1"))
    sys.path.insert(0, str(SOURCE / "bindings" / "python"))
    jscc = importlib.import_module("jscc")
    snrs, rows = (1, 4, 10), []
    for number, path in enumerate(bench.paths):
        pixels = np.asarray(Image.open(path).convert("RGB"))
        file = jscc.encode(pixels, rate=0.375, channel="awgn:-2.01", worst="same", residual=0.25)
        sent, random = jscc.symbols(file), np.random.default_rng([bench.seeds[0], number])
        power = float(np.mean(np.concatenate(sent) ** 2))
        for variance in (power * 10 ** (-snr / 10) for snr in snrs):
            noisy = [row + random.normal(0, variance ** 0.5, row.size) for row in sent]
            heard = jscc.decode(jscc.from_symbols(file, noisy, variance))
            rows.append(pictures.psnr(pixels, heard.samples))
    show("SNR", snrs)
    show("jscc", np.reshape(rows, (-1, len(snrs))).mean(0))


PARTS = {part.__name__: part for part in (curve, rivals, faults, parts, band, speed, symbols)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run voice", description=__doc__)
    parser.add_argument("pictures", nargs="+", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[71])
    arguments = parser.parse_args()
    bench = Bench([path.resolve() for path in find_pictures(arguments.pictures)], arguments.seeds)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.parts:
            print(f"\n{name}")
            PARTS[name](bench)


if __name__ == "__main__":
    main()
