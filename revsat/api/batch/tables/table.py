"""The figures of a batch: a row for each circuit, and a group of columns for each of its runs."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from revsat.api.batch.files import short_names
from revsat.api.batch.job import Fields
from revsat.api.batch.settings import Settings
from revsat.api.results.percent import coverages

Figures: TypeAlias = dict[str, Any]
"""The cells of one result, by column. A result that failed has only `status` and `error`."""

COVERAGES = ("fault_coverage", "test_coverage")


class Table:
    """`cores` is None on a cluster."""

    def __init__(self, names: Sequence[str], settings: Settings, cores: int | None) -> None:
        self.names, self.settings, self.cores = names, settings, cores
        self.results: dict[tuple[str, str | None], Figures] = {}
        self.short_names = short_names(names)
        self.expected = len(names) * len(settings.runs)

    def add(self, record: Fields) -> None:
        model = record["models"][0] if self.settings.each_model else None
        self.results[record["circuit"], model] = _figures(record)

    def columns(self, model: str | None) -> list[str]:
        """The figures of this run, in their order."""
        found = [figures for (_, run), figures in self.results.items() if run == model]
        classes = ["classes"] * self.settings.plan.locate
        shots = ["shots"] * any(figures.get("shots") for figures in found)
        return ["faults", "untestable", *classes, "vectors", "lower_bound", *shots]

    @staticmethod
    def heading(column: str) -> str:
        """For people, who have less room than programs."""
        return column.removeprefix("lower_").replace("_coverage", "%")

    def rows(self) -> Iterator[tuple[str, Figures, list[Figures]]]:
        """Each circuit that has a result, with its size and its figures for each run."""
        for name in self.names:
            groups = [self.results.get((name, model), {}) for model in self.settings.runs]
            if any(groups):
                sized = [group for group in groups if "wires" in group][:1]
                yield name, {key: one[key] for one in sized for key in ("wires", "gates")}, groups

    def total(self, model: str | None) -> Figures:
        """The sums over the circuits that have a set, with how many of those are minimal."""
        found = [self.results.get((name, model), {}) for name in self.names]
        sets = [figures for figures in found if "vectors" in figures]
        summed = [*self.columns(model), "seconds"] if sets else []
        return {
            **{key: round(sum(figures[key] for figures in sets), 3) for key in summed},
            **(_coverages(sets) if sets else {}),
            "sets": len(sets),
            "minimal": sum(figures["status"] == "minimal" for figures in sets),
            "incomplete": sum(figures["status"] == "incomplete" for figures in sets),
        }

    def recorded(self) -> dict[str, Any]:
        """What it takes to make the table again."""
        recorded = self.settings.recorded()
        return recorded | {"flags": f"{recorded['flags']} --jobs={self.cores or 1}"}


def _figures(record: Fields) -> Figures:
    if "error" in record:
        return {"status": "failed", "error": record["error"]}
    status = "minimal" if record["minimal"] else "complete" if record["complete"] else "incomplete"
    figures = {
        **{key: record[key] for key in ("gates", "faults", "lower_bound", "seconds")},
        **{key: len(record[key]) for key in ("wires", "untestable", "vectors")},
        "undetected": len(record["undetected"]) + len(record.get("lost_in_noise", ())),
        "classes": record.get("classes"),
        "shots": sum(record.get("shots", ())),
        "status": status,
    }
    return figures | _coverages([figures])


def _coverages(sets: Sequence[Figures]) -> Figures:
    """From the counts, which the results in older journals have too."""
    counts = "faults", "untestable", "undetected"
    faults, untestable, undetected = (sum(figures[key] for figures in sets) for key in counts)
    return coverages(faults, untestable, faults - untestable - undetected)
