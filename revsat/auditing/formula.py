"""A merged netlist that grows, and three ways to ask whether one of its signals can be 1."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from time import thread_time
from typing import TypeAlias

from pysat.solvers import Solver

from revsat.circuit.vectors import every_assignment
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.merging import Merger, bare_inputs

Assignment: TypeAlias = dict[int, int]
"""The bit of some inputs, by their signals."""
Tick: TypeAlias = Callable[[], None]
"""Is called between steps, and raises TimeoutError to end the work."""

_SOLVER = "minisat22"  # quick at many easy calls, and it stops on a count of propagations
_SLICE = 0.25  # seconds
_FASTEST = 20_000_000  # propagations a second; wide gates make it ten times less
_TICK = 4096  # signals
_SIMULATED_BITS = 1 << 29  # held at once


class Formula(Merger):
    """Signals 1 to `width` are the inputs."""

    def __init__(self, width: int, tick: Tick) -> None:
        super().__init__(bare_inputs(width))
        self.width, self.tick, self._requests = width, tick, 0

    def flip(self, base: int, controls: Iterable[int]) -> int:
        self._requests += 1
        if not self._requests % _TICK:
            self.tick()
        return self._flip(base, controls, keep_sign=False)

    def node(self, signal: int) -> tuple[int, list[int]]:
        """The signal is the first literal XOR the AND of the others."""
        return 2 * self._base[signal], self._controls[signal]

    def cone(self, literals: Iterable[int], known: Mapping[int, object] = {}) -> list[int]:
        """The signals that these depend on, inputs first, without looking behind the known."""
        found: set[int] = set()
        waiting = list(literals)
        while waiting:
            if (signal := waiting.pop() >> 1) and signal not in found and signal not in known:
                found.add(signal)
                if signal > self.width:
                    waiting.append(2 * self._base[signal])
                    waiting += self._controls[signal]
                if not len(found) % _TICK:
                    self.tick()
        return sorted(found)

    def supports(self, literals: Iterable[int], most: int) -> dict[int, frozenset[int] | None]:
        """The inputs that each signal of their cone reads, or None if they are over `most`."""
        found: dict[int, frozenset[int] | None] = {0: frozenset()}
        for signal in self.cone(literals):
            if signal <= self.width:
                found[signal] = frozenset([signal])
                continue
            support = found[self._base[signal]]
            for control in self._controls[signal] if support is not None else ():
                if support is not None and (other := found[control >> 1]) is not None:
                    support = support if other <= support else support | other
                else:
                    support = None
            found[signal] = None if support is None or len(support) > most else support
        return found

    def simulate(self, cone: Iterable[int], values: dict[int, int], ones: int) -> dict[int, int]:
        """Adds to the inputs' bit-sliced values those of a cone."""
        values[0] = 0
        for signal in cone:
            if signal > self.width:
                active = ones
                for each in self._controls[signal]:
                    active &= values[each >> 1] ^ ones if each & 1 else values[each >> 1]
                values[signal] = values[self._base[signal]] ^ active
                if not signal % _TICK:
                    self.tick()
        return values

    def exhausted(self, literal: int, cone: Sequence[int]) -> Assignment | None:
        """Tries every input of the literal's cone, for one on which it is 1."""
        inputs = [signal for signal in cone if signal <= self.width]
        wide = min(len(inputs), 16, (_SIMULATED_BITS // (len(cone) + 1)).bit_length())
        ones, low = (1 << (1 << wide)) - 1, every_assignment(wide)
        for high in range(1 << len(inputs) - wide):
            self.tick()
            slices = low + [ones * (high >> i & 1) for i in range(len(inputs) - wide)]
            values = self.simulate(cone, dict(zip(inputs, slices, strict=True)), ones)
            if lanes := values[literal >> 1] ^ ones * (literal & 1):
                lane = (lanes & -lanes).bit_length() - 1
                return {signal: values[signal] >> lane & 1 for signal in inputs}
        return None


class Prover:
    """A SAT solver that holds only the cones that it has been asked about."""

    def __init__(self, formula: Formula) -> None:
        self._formula, self._solver = formula, Solver(name=_SOLVER)
        self._variables, self._inputs = {0: 1}, list[int]()
        self._rate = _FASTEST / 10
        self._solver.add_clause([-1])

    def require(self, literal: int) -> None:
        if literal != TRUE:
            self._solver.add_clause([self._loaded(literal)])

    def can_hold(self, literal: int, seconds: float) -> bool | None:
        """None if so much work does not settle it. If it cannot, that is remembered."""
        if literal == FALSE:
            return False
        solver, assumed, answer = self._solver, [self._loaded(literal)], None
        while answer is None and seconds > 0:
            self._formula.tick()
            begun, budget = thread_time(), int(self._rate * min(seconds, _SLICE))
            budget += 2 * len(self._variables)  # what it takes just to write a model
            solver.prop_budget(budget)
            answer = solver.solve_limited(assumed, expect_interrupt=True)
            spent = max(thread_time() - begun, budget / _FASTEST)
            seconds -= max(spent, _SLICE / 100)
            if answer is None:
                self._rate = (self._rate + budget / spent) / 2
        if answer is False:
            self.require(literal ^ 1)
        return None if answer is None else bool(answer)

    def assignment(self) -> Assignment:
        """The inputs on which the last literal held."""
        model, numbers = self._solver.get_model(), self._variables
        known = (signal for signal in self._inputs if numbers[signal] <= len(model))
        return {signal: int(model[numbers[signal] - 1] > 0) for signal in known}

    def _loaded(self, literal: int) -> int:
        formula, numbers, add = self._formula, self._variables, self._solver.solver.add_clause
        for signal in formula.cone([literal], numbers):
            numbers[signal] = s = len(numbers) + 1
            if signal <= formula.width:
                self._inputs.append(signal)
                continue
            base, controls = formula.node(signal)
            b, off = numbers[base >> 1], [-self._signed(control) for control in controls]
            for each in off:
                add([-each, -s, b])
                add([-each, s, -b])
            add([*off, s, b])
            add([*off, -s, -b])
            if not s % _TICK:
                formula.tick()
        return self._signed(literal)

    def _signed(self, literal: int) -> int:
        number = self._variables[literal >> 1]
        return -number if literal & 1 else number
