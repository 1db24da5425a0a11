"""The plots of figures.py: a column for each width, with size above and time below."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from revsat.paper.bounds import iterated_bound, stuck_at_bounds
from scripts.common.experiment import Record

# For each field of the records: its label, colour, line and marker. Colour is never the only cue.
SERIES = {
    "atalanta zeros": ("Atalanta, zero fill", "#d55e00", ":", "v"),
    "atalanta": ("Atalanta, random fill", "#d55e00", "-", "^"),
    "decomposed": ("decomposition", "#0072b2", ":", "x"),
    "compacted": ("decomposition, compacted", "#0072b2", "-", "s"),
    "auto": ("auto", "#009e73", "-", "o"),
    "lower bound": ("auto's lower bound", "#009e73", ":", "."),
}


def plot(points: Sequence[Record], model: str, title: str, path: Path) -> None:
    widths = sorted({int(point["wires"]) for point in points})
    figure = Figure(figsize=(11, 6.4), layout="constrained")
    above, below = figure.subplots(2, len(widths), sharex=True, sharey="row", squeeze=False)
    for wires, sizes, times in zip(widths, above, below, strict=True):
        own = [point for point in points if point["wires"] == wires]
        lengths = [int(point["gates"]) for point in own]
        _staircase(sizes, model, wires, range(lengths[0], lengths[-1] + 1))
        _lines(sizes, own, "")
        _lines(times, own, " seconds")
        sizes.set_title(f"{wires} wires")
        times.set(xscale="log", yscale="log", xlabel="gates")
        times.set_xticks(lengths, map(str, lengths))
        times.xaxis.set_minor_locator(NullLocator())
    above[0].set(ylabel="vectors", ylim=(0, None))
    above[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    below[0].set_ylabel("CPU seconds")
    figure.suptitle(title)
    figure.legend(*above[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    # With a fixed salt and no date, the same results give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "revsat"}):
        figure.savefig(path, metadata={"Date": None})


def _staircase(axes: Axes, model: str, wires: int, lengths: range) -> None:
    """The paper's bound for circuits of Toffoli gates alone, which most of the gates are."""
    if model == "cell":
        label, bounds = "iterated bound", [iterated_bound({3: gates}) for gates in lengths]
    else:
        label, bounds = "Proposition 3c", [stuck_at_bounds(wires, n, {3: n})["c"] for n in lengths]
    axes.step(lengths, bounds, where="post", color="black", linewidth=1, label=label)


def _lines(axes: Axes, points: Sequence[Record], suffix: str) -> None:
    lengths = [point["gates"] for point in points]
    for name, (label, colour, line, marker) in SERIES.items():
        if name + suffix in points[0]:
            values = [point[name + suffix] for point in points]
            axes.plot(lengths, values, line, color=colour, marker=marker, markersize=4, label=label)
    axes.grid(color="#e5e5e5")
