"""From what the file promises and the user asks to the claims, and the circuits they are about."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from revsat.auditing.claims import Against, Ancillas, Claim, Expect, Phase, Unchanged
from revsat.auditing.subject import Counterpart, Subject
from revsat.circuit import AnyCircuit, Circuit, MeasuredCircuit
from revsat.circuit.declaring import wires_named
from revsat.circuit.written import Promise
from revsat.errors import InputError, counted
from revsat.expressions import Assumptions, Scope
from revsat.expressions.parsing import blamed
from revsat.logic.bits import Indices
from revsat.logic.inputs import FREE
from revsat.measured.compiling import held_wires
from revsat.quantum.measured import as_measured


@dataclass(frozen=True)
class Request:
    """The options of an audit, as the command has them."""

    clean: Sequence[str]
    expect: Sequence[str]
    against: AnyCircuit | None
    assume: Sequence[str]
    let: Mapping[str, str]
    register: Mapping[str, str]
    ignore_phase: bool


class _Side(NamedTuple):
    """A circuit in the one form that is audited, and what its ancillas must end as."""

    circuit: MeasuredCircuit
    promises: dict[int, Promise]
    has_phase: bool

    @classmethod
    def of(cls, circuit: AnyCircuit) -> "_Side":
        measured = as_measured(circuit)
        promises = [Promise(wire, measured.constants[wire] or 0) for wire in measured.ancillas]
        promises += circuit.promises if isinstance(circuit, Circuit) else ()
        promises = [promise for promise in promises if not measured.garbage[promise.wire]]
        has_phase = not isinstance(circuit, Circuit) or circuit.written is not None
        return cls(measured, {promise.wire: promise for promise in promises}, has_phase)

    def cleaned(self, wires: Collection[int]) -> "_Side":
        constants = list(self.circuit.constants)
        for wire in wires:
            constants[wire] = 0
        promises = {wire: Promise(wire) for wire in wires} | self.promises
        return _Side(replace(self.circuit, constants=tuple(constants)), promises, self.has_phase)

    def data(self, spare: bool = False) -> list[int]:
        """The wires that are no ancillas. With `spare`, nor constant and garbage at once."""
        circuit = self.circuit
        return [
            wire
            for wire, constant in enumerate(circuit.constants)
            if constant is None or not (wire in self.promises or (spare and circuit.garbage[wire]))
        ]


def stated(given: AnyCircuit, request: Request) -> list[tuple[Subject, list[Claim]]]:
    """The claims, by subject. Constants that only the other circuit has bind no other claim."""
    scope, side = Scope.of(given, request.let.items(), request.register.items()), _Side.of(given)
    for name in request.clean:
        side = side.cleaned(wires_named(given, name))
    circuit, held = side.circuit, held_wires(side.circuit)
    subject = Subject(circuit, Assumptions(scope, request.assume, held))
    claims = list(_claims(subject, side, request))
    if request.against is None:
        if claims:
            return [(subject, claims)]
        cause = "it declares no ancillas" + " and has no phase" * (not side.has_phase)
        raise InputError(
            f"there is no claim to audit, as {cause}; give --clean, --expect or --against",
            circuit.name,
        )
    other = _counterpart(side, request.against, request.clean)
    against, both = _against(circuit, other), _held_by_both(circuit, other)
    if (both == held).all():
        return [(replace(subject, other=other), [*claims, against])]
    narrower = Subject(circuit, Assumptions(scope, request.assume, both), other)
    return [(subject, claims)] * bool(claims) + [(narrower, [against])]


def _claims(subject: Subject, side: _Side, request: Request) -> Iterator[Claim]:
    circuit, allowed, promises = subject.circuit, subject.allowed, side.promises
    if promises:
        values = {wire: promise.value for wire, promise in promises.items()}
        ending = "as promised" if any(values.values()) else "as 0"
        text = f"{counted(len(values), 'ancilla')} end{'s' * (len(values) == 1)} {ending}"
        yield Ancillas(text, values, {wire: each.line for wire, each in promises.items()})
    if side.has_phase and not request.ignore_phase:
        ending = "ends as +1" if circuit.exact_phase else "does not depend on the input"
        yield Phase(f"the phase {ending}")
    named: set[int] = set()
    for text in request.expect:
        with blamed("expect", text):
            wires, term = allowed.scope.assignment(text)
            allowed.ranges[term]  # it refuses a value that is too large
        named.update(wires)
        yield Expect(text, wires, term)
    if request.expect:
        text = "every other wire ends as it began" + ", but for garbage" * any(circuit.garbage)
        seen = (wire for wire, hidden in enumerate(circuit.garbage) if not hidden)
        yield Unchanged(text, {wire: wire for wire in seen if wire not in named})


def _against(circuit: MeasuredCircuit, other: Counterpart) -> Against:
    pairs = {
        own: wire
        for wire, own in other.matched.items()
        if not circuit.garbage[own] and not other.circuit.garbage[wire]
    }
    if not pairs:
        raise InputError("every output is garbage in one of the two circuits", circuit.name)
    outputs = f"{counted(len(pairs), 'output')}, matched {other.matching},"
    return Against(f"{outputs} agree{'s' * (len(pairs) == 1)} with {other.circuit.name}", pairs)


def _held_by_both(circuit: MeasuredCircuit, other: Counterpart) -> Indices:
    held = held_wires(circuit)
    for wire, own in other.matched.items():
        if (bit := other.circuit.constants[wire]) is not None:
            if held[own] not in (FREE, bit):
                raise InputError(
                    f"{circuit.wires[own]:.80} is a constant {1 - bit}, but {bit} in "
                    f"{other.circuit.name}; give it one value with --constant",
                    circuit.name,
                )
            held[own] = bit
    return held


def _counterpart(own: _Side, against: AnyCircuit, clean: Sequence[str]) -> Counterpart:
    """Leaves out as few wires as it must: at last also work wires, and those that `clean` names."""
    plain = cleaned = _Side.of(against)
    for name in clean:
        with suppress(InputError):
            cleaned = cleaned.cleaned(wires_named(against, name))
    everything = list(range(own.circuit.width)), list(range(plain.circuit.width))
    ways = [(plain, *everything)] * (set(own.circuit.wires) == set(against.wires))
    ways += [
        (each, own.data(spare), each.data(spare))
        for spare in (False, True)
        for each in (plain, cleaned)
    ]
    for other, ours, theirs in ways:
        if len(ours) == len(theirs):
            index = {own.circuit.wires[wire]: wire for wire in ours}
            by_name = [index.get(against.wires[wire], -1) for wire in theirs]
            matched, how = (ours, "in order") if -1 in by_name else (by_name, "by name")
            return Counterpart(other.circuit, dict(zip(theirs, matched, strict=True)), how)
    raise InputError(
        f"it has {counted(len(own.data()), 'wire')} beside its ancillas, but {against.name} has "
        f"{len(plain.data()):,}; audit the wider of the two, and name its ancillas with --clean",
        own.circuit.name,
    )
