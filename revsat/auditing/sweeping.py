"""SAT sweeping: signals that agree in simulation are proved equal, and merged.

Two circuits that compute the same thing in nearly the same way then fall together from the inputs
onwards, in small steps, though their outputs alone would be too hard to compare.
"""

from collections.abc import Sequence

from revsat.auditing.formula import Assignment, Formula, Prover
from revsat.logic.cubes import FALSE

_REFINE = 64  # counterexamples that are gathered before they are simulated


class Patterns:
    """Allowed inputs, bit-sliced by signal. An input that is absent is 0."""

    def __init__(self, slices: dict[int, int], count: int) -> None:
        self.slices, self.count = slices, count

    def add(self, assignment: Assignment) -> None:
        for signal, bit in assignment.items():
            self.slices[signal] = self.slices.get(signal, 0) | bit << self.count
        self.count += 1

    def values(self, formula: Formula, cone: Sequence[int]) -> dict[int, int]:
        inputs = {each: self.slices.get(each, 0) for each in cone if each <= formula.width}
        return formula.simulate(cone, inputs, (1 << self.count) - 1)


def swept(
    old: Formula, allowed: int, literals: Sequence[int], patterns: Patterns, seconds: float
) -> tuple[Formula, int, list[int]]:
    """A smaller formula, with `allowed` and literals that equal these wherever it holds."""
    new = Formula(old.width, old.tick)
    moved = {0: FALSE}

    def literal(before: int) -> int:
        return moved[before >> 1] ^ before & 1

    def rebuilt(signal: int) -> int:
        if signal <= old.width:
            return 2 * signal
        base, controls = old.node(signal)
        return new.flip(literal(base), map(literal, controls))

    given = old.cone([allowed])  # these must stay exact, since all else rests on them
    for signal in given:
        moved[signal] = rebuilt(signal)
    prover, cone = Prover(new), old.cone([allowed, *literals])
    prover.require(literal(allowed))
    classes, settled = _Classes(old, cone, patterns), {0: FALSE}
    for signal in cone:
        if signal not in moved:
            made = rebuilt(signal)
            if made >> 1 not in settled:
                settled[made >> 1] = made & ~1
                if (first := classes.first_like(signal)) is not None and literal(first) != made:
                    differs = prover.can_hold(new.xor(made, literal(first)), seconds)
                    if differs:
                        classes.split(prover.assignment())
                    elif differs is False:
                        settled[made >> 1] = literal(first) ^ made & 1
            moved[signal] = settled[made >> 1] ^ made & 1
    return new, literal(allowed), [*map(literal, literals)]


class _Classes:
    """The signals of a cone that the patterns do not tell apart, but for their signs."""

    def __init__(self, formula: Formula, cone: list[int], patterns: Patterns) -> None:
        self._formula, self._cone, self._patterns = formula, cone, patterns
        self._sort()

    def _sort(self) -> None:
        self._simulated = self._patterns.count
        ones, firsts = (1 << self._simulated) - 1, {0: FALSE}
        self._first: dict[int, int] = {}
        values = self._patterns.values(self._formula, self._cone)
        for signal in self._cone:
            sign = values[signal] & 1
            first = firsts.setdefault(values[signal] ^ ones * sign, 2 * signal + sign)
            if first >> 1 != signal:
                self._first[signal] = first ^ sign

    def first_like(self, signal: int) -> int | None:
        """The earliest literal that may equal this signal."""
        return self._first.get(signal)

    def split(self, assignment: Assignment) -> None:
        self._patterns.add(assignment)
        if self._patterns.count >= self._simulated + min(_REFINE, 1 + len(self._cone) // 2000):
            self._sort()
