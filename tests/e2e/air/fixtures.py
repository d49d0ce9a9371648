"""Fixtures that the end-to-end tests of the air forms import."""

from pathlib import Path
from typing import Callable

import numpy as np
import pytest

from air.station import Station
from harness import Program


@pytest.fixture(name="station", scope="session")
def _station(jscc: Program, tmp_path_factory: pytest.TempPathFactory) -> Station:
    return Station(jscc, tmp_path_factory.mktemp("station"))


@pytest.fixture(name="encoded", scope="session")
def _encoded(station: Station) -> Callable[..., Path]:
    return station.scene


@pytest.fixture(name="random")
def _random() -> np.random.Generator:
    return np.random.default_rng(1)
