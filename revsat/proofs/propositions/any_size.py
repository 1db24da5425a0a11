"""Claims for circuits of any width and depth, in which nothing is enumerated.

Wires, patterns and the members of a test set are uninterpreted sorts, and so may be as many as one
likes. A sub-circuit is an uninterpreted function, of which all that is known is that another
function undoes it. Where a scope says "by induction", Z3 proves the steps; the base is a circuit
with no gates and no faults, of which there is nothing to prove. Each claim names a premise that it
needs, and Z3 must refute it without that.
"""

from collections.abc import Iterator, Sequence

import z3

from revsat.circuit import Circuit
from revsat.faults import effects
from revsat.proofs.symbolic.claims import Claim
from revsat.proofs.symbolic.terms import Term, after, all_of

DIRECT = "any depth and width"
INDUCTIVE = "any depth and width, by induction"

_REVERSIBLE = "reversibility"

_WIRE, _TEST = z3.DeclareSort("Wire"), z3.DeclareSort("Test")
_PATTERN, _REST = z3.DeclareSort("Pattern"), z3.DeclareSort("OtherWires")
_STATE = z3.ArraySort(_WIRE, z3.BoolSort())

_wire = z3.Const("wire", _WIRE)
_state, _other = z3.Consts("state other", _STATE)
_pattern, _another = z3.Consts("pattern another", _PATTERN)


class _Bijection:
    def __init__(self, name: str, sort: Term = _STATE) -> None:
        self.forth = z3.Function(name, sort, sort)
        self.back = z3.Function(f"{name}.inverse", sort, sort)

    def on(self, *points: Term) -> Term:
        """That the two undo each other, at the only points where a proof needs it."""
        forth, back = self.forth, self.back
        return all_of(z3.And(back(forth(p)) == p, forth(back(p)) == p) for p in points)


_before, _gate, _after = _Bijection("before"), _Bijection("gate"), _Bijection("after")
_front, _back = _Bijection("front"), _Bijection("back")


def _stuck(state: Term, stuck: int) -> Term:
    """The real fault's effect, on the unknown wire."""
    effect = effects.stuck_at(Circuit(("wire",)), 0, 0, stuck).effect
    return z3.Store(state, _wire, after(effect, [state[_wire]])[0])


def controllability() -> Iterator[Claim]:
    """With no gates a state is its own input. One more gate is run backwards first."""
    earlier = _gate.back(_state)
    reached = _gate.forth(_before.forth(_before.back(earlier)))
    claim = Claim(INDUCTIVE, [_before.on(earlier)], reached == _state)
    yield claim.needing(_gate.on(_state), _REVERSIBLE)
    first, second = _before.forth(_state), _before.forth(_other)
    yield Claim(
        INDUCTIVE,
        [_before.on(_state, _other), _state != _other],
        _gate.forth(first) != _gate.forth(second),
    ).needing(_gate.on(first, second), _REVERSIBLE)


def observability() -> Iterator[Claim]:
    """With no gates a change is at the outputs. One more gate, put in front, passes it on."""
    first, second = _gate.forth(_state), _gate.forth(_other)
    observable = z3.Implies(first != second, _after.forth(first) != _after.forth(second))
    yield Claim(
        INDUCTIVE,
        [observable, _state != _other],
        _after.forth(first) != _after.forth(second),
    ).needing(_gate.on(_state, _other), _REVERSIBLE)


def _shows(stuck: int, state: Term, *rest: _Bijection) -> tuple[Term, Term]:
    """That these sub-circuits are reversible, and whether a fault in front shows behind them."""
    good, bad, reversible = state, _stuck(state, stuck), []
    for part in rest:
        reversible.append(part.on(good, bad))
        good, bad = part.forth(good), part.forth(bad)
    return all_of(reversible), good != bad


def _detects(vector: Term, stuck: int) -> tuple[Term, Term]:
    return _shows(stuck, _before.forth(vector), _after)


def proposition_1() -> Iterator[Claim]:
    """A vector detects a fault just when it gives the wire the other value."""
    for stuck in (0, 1):
        reversible, detected = _detects(_state, stuck)
        excited = _before.forth(_state)[_wire] != bool(stuck)
        scope = f"{DIRECT}: a fault is detected just when its wire takes the other value"
        yield Claim(scope, [], detected == excited).needing(reversible, _REVERSIBLE)


def proposition_2() -> Iterator[Claim]:
    """Past a fault some vector's state is wrong, whatever came before; and gates keep it wrong."""
    good, bad = (z3.Function(name, _TEST, _STATE) for name in ("good", "bad"))
    low, high, telling = z3.Consts("sets_0 sets_1 telling", _TEST)
    takes = [z3.Not(good(low)[_wire]), good(high)[_wire]]
    scope = f"{INDUCTIVE}, given Proposition 1"
    for stuck in (0, 1):
        wrong = z3.Or([_stuck(bad(test), stuck) != good(test) for test in (low, high)])
        yield Claim(scope, [takes[stuck]], wrong).needing(takes[1 - stuck], "both values")
    right, faulty = good(telling), bad(telling)
    claim = Claim(scope, [right != faulty], _gate.forth(right) != _gate.forth(faulty))
    yield claim.needing(_gate.on(right, faulty), _REVERSIBLE)


def lemma_1() -> Iterator[Claim]:
    """A vector detects one fault of each site; flipping the wire pairs off the vectors."""

    def flipped(vector: Term) -> Term:
        state = _before.forth(vector)
        return z3.Store(state, _wire, z3.Not(state[_wire]))

    scope = f"{DIRECT}, by pairing off faults and vectors"
    partner = _before.back(flipped(_state))
    (first, at_0), (second, at_1) = _detects(_state, 0), _detects(_state, 1)
    yield Claim(scope, [], at_0 != at_1).needing(z3.And(first, second), _REVERSIBLE)
    for stuck in (0, 1):
        (first, by_one), (second, by_other) = _detects(_state, stuck), _detects(partner, stuck)
        yield Claim(
            scope,
            [first, second],
            z3.And(by_one != by_other, _before.back(flipped(partner)) == _state),
        ).needing(_before.on(_state, flipped(_state)), _REVERSIBLE)


def subcircuit() -> Iterator[Claim]:
    """A vector that detects a fault of the whole gives the part an input that detects it there.

    The part is `front` and `back`, with the fault between them.
    """
    scope = f"{DIRECT}, with a fault on each wire at each level, as Proposition 1 allows"
    for stuck in (0, 1):
        site = _front.forth(_before.forth(_state))
        _, in_whole = _shows(stuck, site, _back, _after)
        _, in_part = _shows(stuck, site, _back)
        yield Claim(scope, [], in_part).needing(in_whole, "a complete set for the whole")


def concatenation() -> Iterator[Claim]:
    """What detects a fault in a part does so in the whole; for the second part, once run back."""
    for stuck in (0, 1):
        site = _front.forth(_state)
        _, in_part = _shows(stuck, site, _back)
        reversible, as_first = _shows(stuck, site, _back, _after)
        yield Claim(DIRECT, [in_part], as_first).needing(reversible, _REVERSIBLE)
        _, as_second = _shows(stuck, _front.forth(_before.forth(_before.back(_state))), _back)
        yield Claim(DIRECT, [in_part], as_second).needing(_before.on(_state), _REVERSIBLE)


def proposition_3b() -> Iterator[Claim]:
    """The vector for a level, and the all-0 vector, detect both faults of each wire there."""
    zero = _state  # nothing depends on its being all 0
    inverted = _other[_wire] != _before.forth(zero)[_wire]
    for stuck in (0, 1):
        (first, by_zero), (second, by_level) = (
            _detects(vector, stuck) for vector in (zero, _before.back(_other))
        )
        claim = Claim(DIRECT, [first, second, _before.on(_other)], z3.Or(by_zero, by_level))
        yield claim.needing(inverted, "the complement")


# At a cell, a state is the pattern on the gate's pins together with the other wires.
_cell = _Bijection("cell", _PATTERN)
_wrong = z3.Function("wrong", _PATTERN, _PATTERN)
_join = z3.Function("join", _PATTERN, _REST, _STATE)
_pins = z3.Function("pins", _STATE, _PATTERN)
_rest = z3.Function("rest", _STATE, _REST)


def _joined(pattern: Term, rest: Term) -> Term:
    state = _join(pattern, rest)
    return z3.And(_pins(state) == pattern, _rest(state) == rest)


def _shows_cell(state: Term, faulty: Term) -> tuple[Sequence[Term], Term, Term]:
    """Premises, reversibility, and whether the outputs differ if `faulty` meets the wrong gate."""
    good = _cell.forth(_pins(state)), _rest(state)
    bad = _wrong(_pins(faulty)), _rest(faulty)
    detected = _after.forth(_join(*good)) != _after.forth(_join(*bad))
    return [_joined(*good), _joined(*bad)], _after.on(_join(*good), _join(*bad)), detected


def _is_wrong(pattern: Term) -> Term:
    return _wrong(pattern) != _cell.forth(pattern)


def proposition_6() -> Iterator[Claim]:
    """A vector detects a faulty gate just when it shows the gate a pattern that it gets wrong."""
    premises, reversible, detected = _shows_cell(_state, _state)
    claim = Claim(DIRECT, premises, detected == _is_wrong(_pins(_state)))
    yield claim.needing(reversible, _REVERSIBLE)


def proposition_7b() -> Iterator[Claim]:
    """Any vector detects one fault of each gate, and each other fault has a vector of its own."""
    scope = f"{DIRECT}: any vector detects a fault of each gate, and some vector each fault"
    premises, reversible, detected = _shows_cell(_state, _state)
    claim = Claim(scope, [*premises, _is_wrong(_pins(_state))], detected)
    yield claim.needing(reversible, _REVERSIBLE)
    wanted = _join(_pattern, _rest(_other))
    reached = _before.forth(_before.back(wanted))
    premises, reversible, detected = _shows_cell(reached, reached)
    known = [*premises, reversible, _joined(_pattern, _rest(_other)), _is_wrong(_pattern)]
    yield Claim(scope, known, detected).needing(_before.on(wanted), _REVERSIBLE)


def multiple_cells() -> Iterator[Claim]:
    """The last faulty gate never gives some answer, which by Proposition 6 some vector expects."""
    premises, reversible, detected = _shows_cell(_state, _other)
    never_given = _wrong(_pins(_other)) != _pattern
    expected = _pins(_state) == _cell.back(_pattern)
    premises = [*premises, reversible, _cell.on(_pattern), expected]
    claim = Claim(f"{DIRECT}, given Proposition 6", premises, detected)
    yield claim.needing(never_given, "an irreversible last gate")


def lemma_2() -> Iterator[Claim]:
    """Rewriting the pins maps the vectors of one pattern one-to-one onto those of any other."""
    state = _before.forth(_state)
    moved = _join(_another, _rest(state))
    partner = _before.forth(_before.back(moved))
    yield Claim(
        f"{DIRECT}, by matching the vectors of any two patterns",
        [
            _joined(_another, _rest(state)),
            _join(_pattern, _rest(state)) == state,
        ],
        z3.And(_pins(partner) == _another, _before.back(_join(_pattern, _rest(partner))) == _state),
    ).needing(_before.on(_state, moved), _REVERSIBLE)
