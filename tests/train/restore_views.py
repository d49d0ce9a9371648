"""Examples for the restoring filter: ever new views of the corpus, as a decoder has them."""

import io
import subprocess
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from PIL import Image, ImageFilter

import light_pictures

Maps = npt.NDArray[np.int16]
ONE = 256
DETAILS, DOUBTS = 12, 6
PATCH, PATCH_GRID = 32, 4  # in sites of the finer scale
UNUSUAL_SHARE = 0.08
# Most pictures arrive whole.
MISSING_PASSES = [0] * 14 + [1, 2, 2, 3, 4, 4, 6, 8]


@dataclass
class View:
    """Arrays are by row, column and channel."""

    fine: Maps
    coarse: Maps
    errors: Maps

    def patch(self, y: int, x: int) -> "View":
        near = np.s_[y:y + PATCH, x:x + PATCH]
        return View(self.fine[near], self.coarse[y // 2:(y + PATCH) // 2, x // 2:(x + PATCH) // 2],
                    self.errors[near])


def decoded(program: str, picture: Image.Image, step: float, missing: int) -> View:
    width, height = picture.width // 4 * 4, picture.height // 4 * 4
    stored = io.BytesIO()
    picture.crop((0, 0, width, height)).save(stored, "PPM")
    values = np.frombuffer(subprocess.run(
        [program, "/dev/stdin", str(step), str(missing)], input=stored.getvalue(),
        stdout=subprocess.PIPE, check=True).stdout, np.int16)
    maps = []
    for side, channels in ((2, DETAILS + DOUBTS), (4, DETAILS + DOUBTS), (2, DETAILS)):
        rows, columns = height // side, width // side
        pairs, values = np.split(values, [rows * columns * channels])
        maps.append(pairs.reshape(rows, -1, columns, 2).swapaxes(1, 2).reshape(rows, columns, -1))
    return View(*maps)


def varied(picture: Image.Image, random: np.random.Generator) -> Image.Image:
    """Another photograph of the same scene."""
    if picture.mode == "RGB" and random.random() < 0.3:
        picture = Image.merge("RGB", [picture.split()[i] for i in random.permutation(3)])
    scale = min(1, random.uniform(0.45, 1.4))
    if min(picture.size) * scale >= 8 * PATCH:
        picture = picture.resize([int(side * scale) for side in picture.size], Image.LANCZOS)
    if random.random() < 0.25:
        picture = picture.filter(ImageFilter.UnsharpMask(1, int(random.integers(20, 90)), 0))
    if random.random() < 0.2:
        samples = np.asarray(picture, float)
        grain = random.normal(0, random.uniform(0.5, 3), samples.shape[:2])
        picture = light_pictures.finished((samples.T + grain.T).T)
    turn = int(random.integers(8))
    picture = picture.transpose(turn) if turn < 7 else picture
    left, top = random.integers(0, 16, 2)
    return picture.crop((int(left), int(top), picture.width, picture.height))


class Examples:
    """Patches are drawn by their share of their picture's error, and weighed by the inverse of
    their own, so that the loss is each picture's relative error, as its PSNR is."""

    def __init__(self, program: str, paths: list[str], kept: int) -> None:
        self.program = program
        pictures = (Image.open(path).copy() for path in paths)
        self.pictures = [picture for picture in pictures if min(picture.size) >= 4 * PATCH]
        self.random = np.random.default_rng(1)
        self.views = [self.new_view() for _ in range(kept)]
        self.oldest = 0

    def new_view(self) -> tuple[View, npt.NDArray[np.float64], float]:
        """With the error in each of its patches, and how often it is to be drawn."""
        random = self.random
        if random.random() < UNUSUAL_SHARE:
            kind = light_pictures.UNUSUAL[random.integers(len(light_pictures.UNUSUAL))]
            picture = kind((320, 240), random)
        else:
            picture = varied(self.pictures[random.integers(len(self.pictures))], random)
        step = 2 ** (random.uniform(1, 3.5) if random.random() < 0.1 else random.uniform(3.5, 6.3))
        view = decoded(self.program, picture, step * (0.6 if picture.mode == "L" else 1),
                       int(random.choice(MISSING_PASSES)))
        energy = (np.square(view.errors, dtype=np.float32).sum(2) / ONE ** 2).astype(float)
        sums = np.pad(energy.cumsum(0).cumsum(1), ((1, 0), (1, 0)))[::PATCH_GRID, ::PATCH_GRID]
        span = PATCH // PATCH_GRID
        patches = sums[span:, span:] - sums[:-span, span:] - sums[span:, :-span] \
            + sums[:-span, :-span]
        # A picture with hardly any error has little to teach.
        worth = energy.size ** 0.5 * energy.mean() / (energy.mean() + 0.03) + 1e-6
        return view, patches + 10, worth

    def refresh(self) -> None:
        self.views[self.oldest] = self.new_view()
        self.oldest = (self.oldest + 1) % len(self.views)

    def draw(self, count: int) -> tuple[list[View], list[float]]:
        worths = np.array([worth for _, _, worth in self.views])
        patches, weights = [], []
        for index in self.random.choice(len(worths), count, p=worths / worths.sum()):
            view, errors, _ = self.views[index]
            sums = errors.cumsum()
            place = int(np.searchsorted(sums, self.random.uniform(0, sums[-1])))
            y, x = divmod(place, errors.shape[1])
            patches.append(view.patch(y * PATCH_GRID, x * PATCH_GRID))
            weights.append(1 / errors[y, x])
        return patches, weights
