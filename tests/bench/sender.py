"""The light encoder at 320x240 in 34 packets of 255 bytes, planned for a quarter of them lost."""

import argparse
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image, ImageOps

import light_pictures
import pictures
from air.captures import packets_of
from harness import Build, Program
from peers import FLAT_GREY, Original, avif_psnr, find_pictures

SIZE, PACKETS, PACKET = (320, 240), 34, 255
PLAN = ("--size", PACKETS * PACKET, "--packet-size", PACKET, "--channel", "erasure:0.25")
LOSSES = [0, 0.1, 0.2, 0.3, 0.4, 0.5]
BUILD = Build()
jscc = BUILD.jscc


def surviving(packets, share, random):
    lost = round(share * len(packets))
    return b"".join(packets[number] for number in sorted(random.permutation(len(packets))[lost:]))


def light(options):
    return "--effort", "light", "--format-version", options.format_version


def send(path, *settings):
    jscc("encode", *PLAN, *settings, path, "sent.jscc")
    return packets_of(jscc("transmit", "sent.jscc", "-").stdout, PACKET)


def receive(capture):
    """The report on the one picture, or None."""
    shutil.rmtree("heard", ignore_errors=True)
    found = jscc("receive", "--json", "--threads", 1, "-o", "heard", "-", stdin=capture,
                 status=None).json_lines
    return next((line for line in found if "error" not in line), None)


def jscc_picture(capture):
    found = receive(capture)
    return found and jscc("decode", found["file"], "out.ppm") and pictures.load("out.ppm")


def ssdv(*arguments, **options):
    return Program(["ssdv", "-l", PACKET], os.environ)(*arguments, **options).stdout


def send_ssdv(photograph):
    """Its best quality that fits, without its error correction, which lost packets do not need."""
    photograph.save("best.jpg", quality=100)
    levels = [packets_of(ssdv("-e", "-n", "-q", level, "best.jpg"), PACKET) for level in range(8)]
    return [levels[0], *(packets for packets in levels if len(packets) <= PACKETS)][-1]


def ssdv_picture(capture):
    Path("out.jpg").write_bytes(ssdv("-d", stdin=capture))
    return np.asarray(Image.open("out.jpg"))


def avif_behind_an_ideal_code(path, planned):
    """The code pays for no framing, and gives the file unless more than `planned` is lost."""
    original = Original(Path(path), Path("avif"))
    whole = avif_psnr(original, 8 * PACKETS * PACKET * (1 - planned))
    return [whole if round(share * PACKETS) <= planned * PACKETS else original.psnr(None)
            for share in LOSSES]


def quality(photographs, random, options):
    rows = {}
    for photograph in photographs:
        photograph.save("picture.ppm")
        photograph.save("picture.jpg", quality=85)
        original = np.asarray(photograph)
        links = {"full": (send("picture.ppm"), jscc_picture),
                 "full, worst same": (send("picture.ppm", "--worst", "same"), jscc_picture),
                 "light": (send("picture.ppm", *light(options)), jscc_picture),
                 "light from JPEG": (send("picture.jpg", *light(options)), jscc_picture)}
        if shutil.which("ssdv"):
            links["SSDV"] = (send_ssdv(photograph), ssdv_picture)
        for name, (packets, picture_of) in links.items():
            heard = [[picture_of(surviving(packets, share, random))
                      for _ in range(options.seeds if share else 1)] for share in LOSSES]
            grey = np.full_like(original, FLAT_GREY)
            rows.setdefault(name, []).append([len(packets)] + [
                np.mean([pictures.psnr(original, grey if one is None else one)
                         for one in trials]) for trials in heard])
        for planned in (0.25, 0.5) if shutil.which("avifenc") else ():
            rows.setdefault(f"AVIF for {planned}", []).append(
                [PACKETS, *avif_behind_an_ideal_code("picture.ppm", planned)])
    print("dB by share lost", "packets", *LOSSES, sep="\t")
    for name, row in rows.items():
        print(f"{name:16}", *(f"{value:.2f}" for value in np.mean(row, axis=0)), sep="\t")
    gaps = (np.array(rows["full"]) - rows["light"])[:, 1:4].mean(axis=1)
    print(f"Up to 0.2 lost, light is {gaps.mean():.2f} dB behind, and at worst {gaps.max():.2f}.")


def completeness(photographs, random, options):
    kinds = {"photograph": photographs}
    for kind in light_pictures.UNUSUAL * 15:
        kinds.setdefault(kind.__name__, []).append(kind(SIZE, random))
    print("complete", "pictures", "undamaged", "8 lost", "of", sep="\t")
    for name, some in kinds.items():
        counts = np.zeros(2, int)
        for picture in some:
            picture.save("picture.ppm")
            packets = send("picture.ppm", *light(options))
            for turn in range(1 + options.seeds):
                found = receive(surviving(packets, 8 / PACKETS * (turn > 0), random))
                counts[min(turn, 1)] += bool(found and found["complete"])
        print(f"{name:12}", len(some), *counts, options.seeds * len(some), sep="\t")


def undamaged(photographs, random, options):
    """A hundred transmissions for each seed."""
    def crop(size, random):
        return light_pictures.crop(photographs[random.integers(len(photographs))], size, random)

    def tiny(_, random):
        return crop(tuple(int(side) for side in random.integers(1, 49, 2)), random)
    kinds = [crop, crop, tiny, light_pictures.stars, light_pictures.stripes, light_pictures.text,
             *dict.fromkeys(light_pictures.UNUSUAL)]
    links = [("clean",), ("bsc:0.01",), ("bsc:0.05",), ("awgn:0",),
             ("erasure:0.1", "--packet-size", 64), ("erasure:0.25", "--packet-size", PACKET)]
    complete = 0
    for trial in range(100 * options.seeds):
        kind = kinds[trial % len(kinds)]
        picture = kind([(96, 72), (160, 120), (160, 120), SIZE][random.integers(4)], random)
        picture.save("picture.pnm", "PPM")
        size = max(1020, int(picture.width * picture.height / 8 * 2 ** random.uniform(-1.5, 1.3)))
        plan = ("--size", size, "--channel", *links[random.integers(len(links))])
        jscc("encode", *light(options), *plan, "picture.pnm", "sent.jscc")
        air = jscc("transmit", "sent.jscc", "-").stdout
        found = receive(air)
        if found and found["complete"]:
            complete += 1
        else:
            print("incomplete: trial", trial, kind.__name__, picture.size, *plan, flush=True)
        if trial % 100 == 99:
            print(complete, "of", trial + 1, "are complete", flush=True)


def boards(photographs, random, options):
    make = Program(["make", "-s"], {"PATH": os.environ["PATH"]})
    make("-C", BUILD.folder, "sender-library", f"SENDER_FOLDER={Path.cwd()}")
    os.chdir("examples/bare-metal")
    print("board", "input", "million instructions: mean, most, longest call", "code", "RAM",
          sep="\t")
    for cpu in "cortex-m4", "cortex-m0plus":
        for kind, scale in ("RGB888", 1), ("JPEG", 1), ("JPEG", 2):
            size, reports = (scale * SIZE[0], scale * SIZE[1]), []
            for photograph in photographs[::scale ** 3]:
                if kind == "JPEG":
                    photograph.resize(size).save("picture", "JPEG", quality=85)
                else:
                    Path("picture").write_bytes(photograph.tobytes())
                done = make("run", f"CPU={cpu}", f"INPUT={kind}", "ARGUMENTS=picture packets "
                            f"{scale ** 2 * PACKETS * PACKET} {size[0]} {size[1]} "
                            f"{options.format_version}")
                reports.append([int(word) for word in done.stderr.split()[3::2]])
            counts, calls, workspace, stack = np.array(reports).T
            code = Program(["arm-none-eabi-size"], os.environ)(f"{cpu}-{kind}.elf").text.split()[6]
            print(cpu, f"{size[0]}x{size[1]} {kind}",
                  *(f"{value / 1e6:.1f}" for value in (counts.mean(), counts.max(), calls.max())),
                  code, (workspace + stack).max(), sep="\t")


def main():
    parts = {part.__name__: part for part in (quality, completeness, undamaged, boards)}
    parser = argparse.ArgumentParser(prog="run sender", description=__doc__,
                                     epilog="ssdv and avifenc are measured too, if on the PATH.")
    parser.add_argument("--seed", type=int, default=1001)
    parser.add_argument("--seeds", type=int, default=3, help="trials at each loss (3)")
    parser.add_argument("--format-version", type=int, default=2, help="the light encoder's (2)")
    parser.add_argument("part", choices=parts)
    parser.add_argument("pictures", type=Path, nargs="+", help="photographs, or folders of them")
    options = parser.parse_args()
    photographs = [ImageOps.fit(Image.open(path).convert("RGB"), SIZE, Image.LANCZOS)
                   for path in find_pictures(options.pictures)]
    with TemporaryDirectory() as work:
        os.chdir(work)
        parts[options.part](photographs, np.random.default_rng(options.seed), options)


if __name__ == "__main__":
    main()
