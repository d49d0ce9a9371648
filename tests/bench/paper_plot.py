"""The drawing of the paper's figure: the curves, and below them a strip of snapshots."""

from dataclasses import dataclass
from statistics import mean
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from peers import FLAT_GREY

BLUE, ORANGE, RED, GREEN, GREY = "#0b62b0", "#e08a00", "#b3261e", "#1b8a5a", "#555555"
# The legend's words, then the colour, line and marker.
STYLES = {
    "joint": ("Joint, soft reconstruction", BLUE, "-", "o"),
    "joint_hard": ("Joint, hard reconstruction", BLUE, "--", "."),
    "separated": ("Separated as in the paper: (37,21) code", RED, "-", "s"),
    "separated_best": ("Separated at its best: the joint scheme's code", ORANGE, "-", "D"),
    "joint_anew": ("Joint, source rate chosen anew", BLUE, ":", ""),
    "separated_anew": ("Separated at its best, source rate chosen anew", ORANGE, ":", ""),
    "default_anew": ("jscc's default profile, source rate chosen anew", GREEN, ":", ""),
}
STRIPS = {"joint": "Joint", "separated": "Separated\nas in the paper",
          "separated_best": "Separated\nat its best"}
NOTE = ("Bars span the seeds, and snapshots show the first. In the curves, a separated picture "
        "that is worse than flat grey counts as flat grey.")


@dataclass
class Point:
    rate: float
    figures: list[float]
    snapshot: Optional[np.ndarray]
    snapshot_psnr: float

    @property
    def mean(self) -> float:
        return mean(self.figures)


Curve = list[Point]


def draw_curves(axes: Axes, curves: dict[str, Curve], limit: float, psnr: float) -> None:
    for name, (label, colour, line, marker) in STYLES.items():
        curve = curves[name]
        efficiencies = [1 / point.rate for point in curve]
        axes.plot(efficiencies, [point.mean for point in curve], color=colour, linestyle=line,
                  marker=marker, linewidth=2.2 if line == "-" else 1.5, label=label,
                  zorder=3 if name == "joint" else 2)
        axes.vlines(efficiencies, [min(point.figures) for point in curve],
                    [max(point.figures) for point in curve], color=colour, linewidth=0.8)
    axes.axvline(1 / limit, color=GREY, linewidth=1)
    axes.plot(1 / limit, psnr, "*", color="black", markersize=14)
    axes.annotate(f"Shannon limit\nC / H = {1 / limit:.3f}", (1 / limit, psnr), (-8, 4),
                  textcoords="offset points", horizontalalignment="right")
    axes.invert_xaxis()
    axes.set(xlabel="Efficiency: pixels for each air bit", ylabel="PSNR, dB")
    axes.grid(alpha=0.25)
    axes.legend(loc="center left", bbox_to_anchor=(1.01, 0.5), frameon=False)
    top = axes.secondary_xaxis("top")
    rates = [point.rate for point in curves["joint"]]
    top.set_xticks([1 / rate for rate in rates], [f"{rate:g}" for rate in rates])
    top.set_xlabel("Air bits for each pixel")


def draw_strips(sheet: SubFigure, curves: dict[str, Curve]) -> None:
    grid = sheet.subplots(len(STRIPS), len(curves["joint"]), squeeze=False)
    for row, (name, label) in zip(grid, STRIPS.items()):
        row[0].set_ylabel(label)
        for axes, point in zip(row, curves[name]):
            is_lost = point.snapshot is None
            axes.imshow([[FLAT_GREY]] if is_lost else point.snapshot, "gray", vmin=0, vmax=255)
            result = "no picture" if is_lost else f"{point.snapshot_psnr:.1f} dB"
            axes.set(xticks=[], yticks=[], xlabel=f"{point.rate:g}: {result}")
    sheet.supxlabel(NOTE, fontsize="medium", color=GREY)


def draw(curves: dict[str, Curve], limit: float, psnr: float, title: str) -> Figure:
    figure = Figure(figsize=(15, 12.5), layout="constrained")
    above, below = figure.subfigures(2, 1)
    above.suptitle(title, fontsize="x-large")
    draw_curves(above.subplots(), curves, limit, psnr)
    draw_strips(below, curves)
    return figure
