"""Fixtures of the end-to-end tests. JSCC_BUILD names the build tree; `make check` sets it."""

import os
import signal
from collections import Counter
from pathlib import Path

import pytest

import pictures
from harness import Build

AUTOMAKE_SKIP = 77
# A slow build runs only one in so many of each test's cases. .ci/run moves the offset on with each
# commit.
ONE_IN = int(os.environ.get("JSCC_TEST_ONE_IN", 1))
OFFSET = int(os.environ.get("JSCC_TEST_OFFSET", 0))

pytest.register_assert_rewrite("air.links")

# A background job and nohup ignore these, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


def pytest_report_header():
    return f"JSCC_TEST_ONE_IN={ONE_IN} JSCC_TEST_OFFSET={OFFSET}"


def name_of_test(case):
    return case.nodeid.partition("[")[0]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Every test keeps at least one case, and ONE_IN offsets in a row reach all of them."""
    counts = Counter(map(name_of_test, items))
    seen = Counter()
    kept, dropped = [], []
    for item in items:
        test = name_of_test(item)
        stride = min(ONE_IN, counts[test])
        (kept if seen[test] % stride == OFFSET % stride else dropped).append(item)
        seen[test] += 1
    config.hook.pytest_deselected(items=dropped)
    items[:] = kept


def pytest_sessionfinish(session, exitstatus):
    """A file from which -k leaves nothing is skipped, and has not failed."""
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and session.config.option.keyword:
        session.exitstatus = AUTOMAKE_SKIP


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def build():
    return Build()


@pytest.fixture(scope="session")
def jscc(build):
    return build.jscc


@pytest.fixture(scope="session")
def magick(build):
    """Gives ImageMagick's tool of a name, which loads the uninstalled module."""
    if not build.has("MAGICK"):
        pytest.skip("built without ImageMagick")
    return build.magick


@pytest.fixture(scope="session")
def convert(magick):
    return magick("convert")


@pytest.fixture(scope="session")
def identify(magick):
    return magick("identify")


@pytest.fixture(scope="session")
def photo(tmp_path_factory):
    """The path of a 96x64 colour PPM that tests only read."""
    return pictures.save(tmp_path_factory.mktemp("photo") / "photo.ppm", pictures.natural())


@pytest.fixture(scope="session")
def test_images():
    """The folder of real pictures, with field/ and tiff/, and photo/ or kodak/."""
    if not os.environ.get("JSCC_TEST_IMAGES"):
        pytest.skip("JSCC_TEST_IMAGES is not set")
    return Path(os.environ["JSCC_TEST_IMAGES"])
