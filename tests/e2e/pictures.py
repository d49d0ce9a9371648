"""Generated pictures with the statistics of photographs, and ways to store and compare them."""

from pathlib import Path

import numpy as np
from PIL import Image


def _texture(random: np.random.Generator, height: int, width: int, slope: float) -> np.ndarray:
    """Noise of unit variance whose amplitude falls with frequency to the power of `slope`."""
    shape = (max(height, 8), max(width, 8))
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    frequency[0, 0] = np.inf
    field = np.fft.irfft2(np.fft.rfft2(random.normal(size=shape)) / frequency**slope, shape)
    return (field / field.std())[:height, :width]


def natural(width: int = 96, height: int = 64, components: int = 3, depth: int = 8,
            seed: int = 1) -> np.ndarray:
    """Shaded, textured discs that hide each other. Grey pictures have no third axis."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width]
    scene = np.full((height, width, components), 0.5)
    roughness = np.full((height, width), 0.01)
    for share in np.geomspace(0.5, 0.03, 24):
        distance = np.hypot(x - random.uniform(0, width), y - random.uniform(0, height))
        cover = np.clip(share * max(width, height) - distance, 0, 1)
        colour = random.uniform(0.2, 0.8) + random.normal(0, 0.08, components)
        scene += cover[..., None] * (colour - scene)
        roughness += cover * (random.exponential(0.02) - roughness)
    light = 0.06 * _texture(random, height, width, 2)
    scene += (light + roughness * _texture(random, height, width, 0.8))[..., None]
    samples = np.rint(np.clip(scene, 0, 1) * (2**depth - 1))
    samples = samples.astype(np.uint8 if depth <= 8 else np.uint16)
    return samples[..., 0] if components == 1 else samples


def save(path: Path, samples: np.ndarray) -> Path:
    """By the extension. Of 16-bit pictures, colour ones go to .ppm only."""
    if Path(path).suffix in (".pgm", ".ppm"):
        height, width = samples.shape[:2]
        head = f"P{5 if samples.ndim == 2 else 6}\n{width} {height}\n{np.iinfo(samples.dtype).max}"
        big_endian = samples.astype(samples.dtype.newbyteorder(">"))
        Path(path).write_bytes(f"{head}\n".encode() + big_endian.tobytes())
    else:
        Image.fromarray(samples).save(path)
    return Path(path)


def load(path: Path) -> np.ndarray:
    """The samples as PIL reads them, with any palette applied."""
    with Image.open(path) as image:
        return np.asarray(image.convert() if image.mode == "P" else image)


def psnr(a: np.ndarray, b: np.ndarray, peak: int = 255) -> float:
    if a.shape != b.shape:
        raise ValueError(f"the shapes {a.shape} and {b.shape} differ")
    error = np.mean((a.astype(float) - b.astype(float))**2)
    return float(10 * np.log10(peak**2 / error)) if error else float("inf")
