"""`revsat info`."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

from revsat.cli.options import Constants, Format, HoldConstants, Json, argument, option
from revsat.cli.printing import say, say_json
from revsat.errors import InputError, counted

if TYPE_CHECKING:
    from revsat.api.info import Info

_PROPOSITIONS = {"stuck-at": 3, "cell": 7}
_NAMES_SHOWN = 12
_LARGEST_IN_FULL = 10**21


def info(
    circuit: Annotated[str | None, argument("[CIRCUIT]", "A circuit file, or - for stdin.")] = None,
    model: Annotated[
        list[str] | None, option("--model -m NAME", "Only this fault model. Repeatable.")
    ] = None,
    wires: Annotated[int | None, option("--wires N", "With no circuit: how many wires.")] = None,
    gates: Annotated[int | None, option("--gates L", "With no circuit: how many gates.")] = None,
    gate_size: Annotated[
        int | None, option("--gate-size K", "With no circuit: pins a gate (default 3).")
    ] = None,
    hold_constants: HoldConstants = False,
    constant: Constants = None,
    format: Format = None,
    as_json: Json = False,
) -> None:
    """Show a circuit's size, gate library, fault counts and the paper's bounds.

    \b
    Examples:
      revsat info specs/circuits/adder4.real
      revsat info --wires 64 --gates 1000000
    """
    from revsat.api.info import info
    from revsat.api.plans.declarations import held_while_reading
    from revsat.formats import load

    if circuit is not None and gate_size is not None:
        raise InputError("--gate-size goes with --wires and --gates, not with a circuit")
    held = held_while_reading(hold_constants, constant)
    found = info(
        None if circuit is None else load(circuit, format, held=held),
        model or None,
        wires=wires,
        gates=gates,
        gate_size=3 if gate_size is None else gate_size,
        constant=constant,
    )
    if as_json:
        say_json(found.to_json())
    else:
        parts = [_summary(found), _faults(found), *([_bounds(found)] if found.bounds else [])]
        say(*[line for part in parts for line in ("", *part)][1:])


def _summary(found: "Info") -> Iterator[str]:
    constants = [f"{wire}={value}" for wire, value in (found.constants or {}).items()]
    rows = {
        "circuit": found.circuit,
        "wires": _listed(list(found.wires)) if found.wires else f"{found.width:,}",
        "gates": _gates(found),
        "written": found.quantum_gates and f"{found.quantum_gates:,} gates, not all classical",
        **(_depth(found) if found.measurements is None else _measured(found)),
        "library": found.library,
        "constants": constants and _listed(constants),
        "garbage": found.garbage and _listed(list(found.garbage)),
    }
    return (f"{heading:<11}{text}" for heading, text in rows.items() if text)


def _depth(found: "Info") -> dict[str, str]:
    return {"depth": f"at most {found.gates:,}" if found.depth is None else f"{found.depth:,}"}


def _measured(found: "Info") -> dict[str, str]:
    routines = _counts(found.routines or {}, "{count:,} in {name}")
    return {
        "Toffoli": f"{found.toffoli_gates:,}" + (f" ({routines})" if routines else ""),
        "measured": f"{counted(found.measurements or 0, 'measurement')}, "
        f"{counted(found.resets or 0, 'reset')}",
        "registers": _counts(found.registers or {}, "{name}[{count}]"),
    }


def _counts(counts: Mapping[str, int], form: str) -> str:
    items = [form.format(name=name, count=count) for name, count in counts.items()]
    return ", ".join(items[:_NAMES_SHOWN]) + (", ..." if items[_NAMES_SHOWN:] else "")


def _gates(found: "Info") -> str:
    if not found.gate_kinds:
        return f"{found.gates:,}" + "".join(f" of size {pins}" for pins in found.gate_sizes)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in found.gate_kinds.items())
    return f"{found.gates:,} ({kinds})"


def _faults(found: "Info") -> list[str]:
    return ["Single faults", *_table({model: _number(n) for model, n in found.faults.items()})]


def _bounds(found: "Info") -> list[str]:
    rows = {}
    for model, parts in found.bounds.items():
        for part, size in parts.items():
            source = f"Proposition {_PROPOSITIONS[model]}{part}" if len(part) == 1 else part
            rows[f"{model:<10}{source}"] = _number(size)
    if (estimate := found.closed_form) is not None:
        text = f"{estimate:,.2f}" if estimate < 1e12 else f"{estimate:.3e}"
        rows[f"{'cell':<10}closed form (an estimate)"] = text
    return ["Vectors that suffice, with all inputs driven and all outputs observed", *_table(rows)]


def _table(rows: dict[str, str]) -> list[str]:
    left, right = max(map(len, rows)), max(map(len, rows.values()))
    return [f"  {heading:<{left}}  {number:>{right}}" for heading, number in rows.items()]


def _listed(names: list[str]) -> str:
    more = " ..." if len(names) > _NAMES_SHOWN else ""
    return f"{len(names):,} ({' '.join(names[:_NAMES_SHOWN])}{more})"


def _number(value: int) -> str:
    return f"{value:,}" if value < _LARGEST_IN_FULL else f"about {Decimal(value):.3e}"
