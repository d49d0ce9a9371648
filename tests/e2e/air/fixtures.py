"""Fixtures that the end-to-end tests of the air forms import."""

from pathlib import Path
from typing import Callable

import numpy as np
import pytest

import pictures
from air.station import Station
from harness import Program


@pytest.fixture(name="station", scope="session")
def _station(jscc: Program, tmp_path_factory: pytest.TempPathFactory) -> Station:
    return Station(jscc, tmp_path_factory.mktemp("station"))


@pytest.fixture(name="encoded", scope="session")
def _encoded(station: Station) -> Callable[..., Path]:
    """Gives a file of 10,000 air bytes with these further options, made once for each."""
    picture = pictures.save(station.fresh_path("scene.ppm"), pictures.natural(256, 192))
    made: dict[tuple[object, ...], Path] = {}

    def encode(*options: object) -> Path:
        if options not in made:
            made[options] = station.encode(picture, "--size", 10000, *options)
        return made[options]
    return encode


@pytest.fixture(name="random")
def _random() -> np.random.Generator:
    return np.random.default_rng(1)
