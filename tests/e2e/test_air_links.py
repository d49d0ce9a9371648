"""Each link of air/links.py, through the utility.

A few seeds cannot show a rare failure. `tests/bench/run acquisition` does that.
"""

import numpy as np
import pytest

from air.links import LINKS

pytest_plugins = ["air.fixtures"]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", LINKS)
def test_link(station, name, seed):
    LINKS[name](station, np.random.default_rng(seed))
