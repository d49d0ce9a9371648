"""Pictures of a small camera's size: crops of photographs, and kinds that are unlike them."""

from typing import Callable

import numpy as np
import numpy.typing as npt
from PIL import Image, ImageDraw, ImageFilter

Samples = npt.NDArray[np.float64]
Size = tuple[int, int]


def finished(samples: Samples) -> Image.Image:
    return Image.fromarray(np.clip(np.rint(samples), 0, 255).astype(np.uint8))


def colour(random: np.random.Generator) -> tuple[int, int, int]:
    red, green, blue = (int(part) for part in random.integers(0, 256, 3))
    return red, green, blue


def crop(photograph: Image.Image, size: Size, random: np.random.Generator) -> Image.Image:
    """Any part at any scale, with the picture's own shape."""
    most = min(photograph.width / size[0], photograph.height / size[1])
    scale = random.uniform(min(1, most), most)
    left = random.uniform(0, photograph.width - scale * size[0])
    top = random.uniform(0, photograph.height - scale * size[1])
    return photograph.resize(size, Image.LANCZOS,
                             (left, top, left + scale * size[0], top + scale * size[1]))


def with_noise(picture: Image.Image, random: np.random.Generator) -> Image.Image:
    samples = np.asarray(picture, float) * random.uniform(0.05, 1)
    return finished(samples + random.normal(0, 2 ** random.uniform(0, 5), samples.shape))


def drawing(size: Size, random: np.random.Generator) -> Image.Image:
    """Lines, shapes and text with hard edges."""
    picture = Image.new("RGB", size, colour(random) if random.random() < 0.5 else "white")
    pen = ImageDraw.Draw(picture)
    kinds = random.permutation(5)[:random.integers(1, 6)]
    for _ in range(int(2 ** random.uniform(1, 8))):
        x, y = sorted(random.integers(0, size[0], 2)), sorted(random.integers(0, size[1], 2))
        box = (int(x[0]), int(y[0]), int(x[1]), int(y[1]))
        ink = colour(random) if kinds[0] % 2 else (0, 0, 0)
        kind = random.choice(kinds)
        if kind == 0:
            pen.line(box[:4] if random.random() < 0.5 else (box[0], box[3], box[2], box[1]), ink,
                     int(random.integers(1, 4)))
        elif kind == 1:
            pen.rectangle(box, colour(random), ink)
        elif kind == 2:
            pen.ellipse(box, None, ink)
        elif kind == 3:
            pen.ellipse(box, colour(random))
        else:
            pen.text(box[:2], "".join(map(chr, random.integers(33, 127, 20))), ink)
    return picture


def sensor_noise(size: Size, random: np.random.Generator) -> Image.Image:
    """A covered lens or a failing sensor: grain in grey or in colour, perhaps with bands."""
    spread = 2 ** random.uniform(-1, 7)
    grain = random.normal(0, spread, (size[1], size[0], random.choice([1, 3])))
    bands = random.normal(0, spread * random.choice([0, 0.5]), (size[1], 1, 1))
    picture = finished(np.zeros(3) + random.choice([0, 16, 128]) + grain + bands)
    return picture.filter(ImageFilter.GaussianBlur(random.choice([0, 0, 0.6, 1.5])))


def black_sky(size: Size, random: np.random.Generator) -> Image.Image:
    """Stars or hot pixels, perhaps above the edge of a planet."""
    sky = np.zeros((size[1], size[0], 3))
    for _ in range(int(2 ** random.uniform(0, 10))):
        sky[random.integers(size[1]), random.integers(size[0])] = 2 ** random.uniform(4, 8)
    sky = np.asarray(finished(sky).filter(ImageFilter.GaussianBlur(random.choice([0, 0.7]))), float)
    if random.random() < 0.5:
        y, x = np.mgrid[:size[1], :size[0]]
        height = np.hypot(x - size[0] / 2, y - size[1] * 3) - size[1] * random.uniform(2.1, 2.7)
        sky += np.clip(-height / random.uniform(1, 30), 0, 1)[..., None] * colour(random)
    return finished(sky + random.normal(0, random.choice([0, 0.5, 2]), sky.shape))


def blank(size: Size, random: np.random.Generator) -> Image.Image:
    """One colour, or a gentle slope."""
    y, x = np.mgrid[:size[1], :size[0]]
    slope = random.normal(0, 0.2, 2) * random.integers(2)
    return finished((slope[0] * x + slope[1] * y)[..., None] + colour(random))


def pattern(size: Size, random: np.random.Generator) -> Image.Image:
    """Test cards: stripes, chequers and rings."""
    y, x = np.mgrid[:size[1], :size[0]]
    across, down = np.pi / random.integers(1, 24, 2) * [1, random.integers(2)]
    wave = [np.cos(across * x + down * y), np.cos(across * x + 0.1) * np.cos(down * y + 0.1),
            np.cos(across * (x * x + y * y) / 200)][random.integers(3)]
    wave = np.sign(wave) if random.random() < 0.6 else wave
    return finished(128 + wave[..., None] * (np.array(colour(random)) - 128))


def stars(size: Size, random: np.random.Generator) -> Image.Image:
    """Single pixels, all alike, on black or on white."""
    dots = random.random((size[1], size[0])) < 2 ** random.uniform(-11, -4)
    return finished(255.0 * (dots != (random.random() < 0.2)))


def stripes(size: Size, random: np.random.Generator) -> Image.Image:
    """Hard stripes or grids, with a period of a few pixels."""
    y, x = np.mgrid[:size[1], :size[0]]
    across, down = random.integers(-2, 3, 2)
    period = random.integers(2, 12)
    lit = (across * x + down * y) % period < random.integers(1, period)
    return finished(255.0 * (lit ^ (random.random() < 0.3 and y % period == 0)))


def text(size: Size, random: np.random.Generator) -> Image.Image:
    """A terminal or a page."""
    paper = int(random.choice([0, 255]))
    picture = Image.new("L", size, paper)
    for top in range(0, size[1], random.integers(10, 30)):
        letters = "".join(map(chr, random.integers(32, 127, random.integers(size[0] // 5 + 1))))
        ImageDraw.Draw(picture).text((2, top), letters, 255 - paper)
    return picture


UNUSUAL: list[Callable[[Size, np.random.Generator], Image.Image]] = [
    drawing, sensor_noise, black_sky, drawing, pattern, sensor_noise, black_sky, blank]
