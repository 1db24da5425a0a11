"""Tests as the numbers in the registers: `3 5 -> 3 8`, with a line for each shot.

The fuzzer of zkp_ecc cuts each line at ` -> ` and wants a decimal number for every register on both
sides, so what is written has no comment and no blank line. A wire in no register is an ancilla,
which starts and must end as its constant. `X` is a register that is not observed.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from revsat import limits
from revsat.circuit import AnyCircuit
from revsat.circuit.registers import number, vector_of
from revsat.errors import InputError, counted, warn
from revsat.formats.files.source import Source, brief
from revsat.formats.testsets.comments import COMMENT, REMARK, RULE, Comments, remark_of, unnumbered
from revsat.formats.testsets.rows import Contents, Row

EXTENSION = "cases"
_FUZZER_BITS = 256
_ARROW = re.compile(r"->|=>|→")
_CASE = re.compile(rf"([0-9\s]+)(?:{_ARROW.pattern})[0-9Xx\s]+")


def admit(circuit: AnyCircuit, hidden: Sequence[bool]) -> None:
    """Refuses a register that is observed only in part, as no number says that."""
    for name, wires in circuit.registers.items():
        if len({hidden[wire] for wire in wires}) > 1:
            raise InputError(
                f"a .cases file cannot hide only some bits of register {brief(name)}; "
                "write .txt or .csv instead"
            )


def as_numbers(circuit: AnyCircuit, row: Row) -> tuple[list[str], list[str]]:
    """Each register before and after. Decimal, unlike int, converts any number of digits."""
    response = row.response or "X" * circuit.width
    registers = circuit.registers.values()
    return (
        [str(Decimal(number(row.vector, wires))) for wires in registers],
        [
            "X" if any(response[w] == "X" for w in wires) else str(Decimal(number(response, wires)))
            for wires in registers
        ],
    )


def write(circuit: AnyCircuit, rows: Sequence[Row]) -> Iterator[str]:
    for response in {row.response or "" for row in rows if "X" in (row.response or "")}:
        admit(circuit, [bit == "X" for bit in response])
    lines = [" -> ".join(map(" ".join, as_numbers(circuit, row))) for row in rows]
    counts = [row.shots or 1 for row in rows]
    size = sum((len(line) + 1) * count for line, count in zip(lines, counts, strict=True))
    if size > limits.FILE_BYTES or sum(counts) > limits.FILE_LINES:
        raise InputError(
            f"a line for each of {sum(counts):,} shots is more than a file may hold; "
            "write .txt or .json, which count them"
        )
    widest = max(map(len, circuit.registers.values()))
    if widest > _FUZZER_BITS:
        warn(f"a register has {widest:,} bits, but the fuzzer of zkp_ecc reads {_FUZZER_BITS}")
    for line, count in zip(lines, counts, strict=True):
        yield from [line] * count


def are_cases(lines: Iterable[str], circuit: AnyCircuit) -> bool:
    """Whether a file under another name has numbers, and not bits with an arrow between them.

    A number has fewer digits than its register has bits, unless that is one. If every register is
    one bit, comments decide: they may name the wires, and the fuzzer allows none.
    """
    first, bare = None, True
    for line in filter(None, map(str.strip, lines)):
        if not (COMMENT.match(line) or RULE.fullmatch(line)):
            first = first or _CASE.fullmatch(REMARK.sub("", unnumbered(line)))
            if not first:
                return False
        bare &= _CASE.fullmatch(line) is not None
        if first and not bare:
            break
    numbers = first[1].split() if first else []
    if not numbers or any(len(each) > 1 and each[0] == "0" for each in numbers):
        return False
    digits = "".join(numbers)
    if len(numbers) != len(circuit.registers):
        return bool(digits.strip("01"))
    if len(digits) < circuit.width or digits.strip("01"):
        return True
    return bare and len(digits) == len(numbers)


def read(source: Source, circuit: AnyCircuit) -> Contents:
    comments, rows = Comments(source), list[Row]()
    places: dict[tuple[str, str | None], int] = {}  # of the rows whose shots are lines
    parsed: dict[str, tuple[str, str | None]] = {}
    for line in source:
        if COMMENT.match(line) or RULE.fullmatch(line):
            comments.take(line)
            continue
        if (case := REMARK.sub("", unnumbered(line))) not in parsed:
            parsed[case] = _case(case, circuit)
        test, (shots, allowed) = parsed[case], comments.shots(remark := remark_of(line))
        if shots or (remark and comments.doubts):
            rows.append(Row(*test, source.number, shots, allowed))
        elif (place := places.setdefault(test, len(rows))) < len(rows):
            rows[place] = rows[place]._replace(shots=(rows[place].shots or 0) + 1)
        else:
            rows.append(Row(*test, source.number, 1))
        if len(rows) > limits.VECTORS:
            raise InputError(f"it has more than the limit of {limits.VECTORS:,} vectors")
    if not rows:
        raise InputError("it has no vectors; give one a line, as `3 5 -> 3 8`", source.name)
    return comments.around(rows)


def _case(text: str, circuit: AnyCircuit) -> tuple[str, str | None]:
    before, *after = _ARROW.split(text, maxsplit=1)
    return _bits(before, circuit, ""), _bits(after[0], circuit, "Xx") if after else None


def _bits(side: str, circuit: AnyCircuit, hiding: str) -> str:
    words, registers = side.split(), circuit.registers
    for word in words:
        if not (word.isascii() and word.isdigit()) and word not in tuple(hiding):
            raise InputError(f"expected a whole number in decimal, not {brief(word)}")
    if len(words) != len(registers):
        raise InputError(
            f"found {counted(len(words), 'number')} on one side of ->, but the circuit has "
            f"{counted(len(registers), 'register')}: {brief(' '.join(registers))}"
        )
    values, hidden = {}, set[int]()
    for (name, wires), word in zip(registers.items(), words, strict=True):
        if not word.isdigit():
            hidden.update(wires)
        elif len(word.lstrip("0")) > len(wires) or (value := int(Decimal(word))) >> len(wires):
            size = counted(len(wires), "bit")
            raise InputError(f"register {brief(name)} has {size}, so cannot hold {brief(word)}")
        else:
            values[name] = value
    bits = vector_of(values, registers, circuit.constants)
    return "".join("X" if w in hidden else bit for w, bit in enumerate(bits)) if hidden else bits
