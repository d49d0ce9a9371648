"""The README's plan keeps its quality, by the whole way, on photographs that it never saw."""

import csv
from pathlib import Path
from statistics import mean, median

import pytest

from harness import SOURCE


def listed(path, *uses):
    rows = csv.DictReader((SOURCE / path).read_text().splitlines(), delimiter="\t")
    return [row["file"] for row in rows if row["use"] in uses]


PHOTOS = listed("tests/e2e/real-pictures.tsv", "photo")
SEEDS = 7


def test_no_photograph_was_trained_or_tuned_on():
    assert not set(PHOTOS) & set(listed("tests/train/corpus.tsv", "train", "tune"))


# For each channel, the least PSNR of all photographs together and of the worst: about 0.1 dB under
# what was measured. A photograph's figure is its median over the seeds, since a rare failure at
# the planned channel would move a mean by more than that. Those are counted apart. At 0.07 one
# photograph keeps a tier with half of all seeds, so the floors there allow for its loss.
@pytest.mark.parametrize("protection, floors", [
    (["--worst", "same"], {"0.05": (35.25, 27.05)}),
    ([], {"0.05": (34.45, 26.3), "0.066": (31.6, 24.2), "0.07": (31.25, 22.6), "0.1": (27.7, 21.3),
          "0.13": (25.1, 19.9)}),
], ids=["equal", "default"])
def test_quality_at_one_air_bit_a_pixel(jscc, test_images, protection, floors):
    if not (test_images / "photo").is_dir():
        pytest.skip("JSCC_TEST_IMAGES was not made by tests/e2e/fetch-pictures")
    photos = [str(test_images / "photo" / Path(name).name) for name in PHOTOS]
    jscc("sweep", "--through", "air", "--rate", 1, "--channel", "bsc:0.05", *protection,
         "--test-channels", "bsc:" + ",".join(floors), "--seed", 5001, "--seeds", SEEDS,
         "--trials", "trials.csv", *photos)
    trials = list(csv.DictReader(Path("trials.csv").read_text().splitlines()))
    assert len(trials) == len(floors) * len(photos) * SEEDS
    assert all(int(trial["air_bits"]) <= int(trial["pixels"]) for trial in trials)
    assert {trial["outcome"] for trial in trials} <= {"complete", "degraded"}
    assert sum(trial["channel"] == "bsc:0.05" and trial["outcome"] != "complete"
               for trial in trials) <= 1
    for errors, (together, worst) in floors.items():
        figures = [median(float(trial["psnr"]) for trial in trials
                          if (trial["channel"], trial["picture"]) == (f"bsc:{errors}", photo))
                   for photo in photos]
        assert mean(figures) >= together and min(figures) >= worst, (errors, figures)
