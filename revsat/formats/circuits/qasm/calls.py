"""A statement that applies a gate, such as `ctrl(2) @ swap a, b, c, d`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from revsat import limits
from revsat.circuit import Gate
from revsat.errors import InputError
from revsat.formats.circuits.common.definitions import Block, Call, modified, moved
from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.common.refusals import check_distinct, check_operands, not_classical
from revsat.formats.files.source import brief

Definitions = Mapping[str, Block | InputError]

_MODIFIER = re.compile(r"(ctrl|negctrl|inv|pow)\s*(?:\(([^@]*)\)\s*)?@\s*", re.IGNORECASE)
_APPLICATION = re.compile(r"([^\W\d]\w*)\s*(\(.*\))?(.*)")


@dataclass(frozen=True, slots=True)
class Application:
    """`controls` has the active value of each leading operand; a negative `power` inverts."""

    name: str
    operands: list[str]
    has_parameters: bool
    controls: list[bool]
    power: int

    def on(self, wires: Sequence[int], definitions: Definitions) -> Gate | Call:
        count = len(self.controls)
        if count:
            check_distinct(wires)
            check_operands(f"{self.name} with its controls", len(wires), count + 1, or_more=True)
        step = self._bare(tuple(wires[count:]), definitions)
        return modified(step, dict(zip(wires, self.controls, strict=False)), self.power)

    def _bare(self, wires: tuple[int, ...], definitions: Definitions) -> Gate | Call:
        block = definitions.get(self.name)
        if self.name.lower() == "id" and not isinstance(block, Block):
            block = Block(1)
        if isinstance(block, InputError):
            raise block.with_traceback(None)
        if block is not None:
            check_operands(self.name, len(wires), block.width)
            return block.placed(wires)
        gate = built_in(self.name, len(wires))
        if self.has_parameters:
            raise InputError(f"{self.name} takes no parameters")
        return moved(gate, wires)


def application(text: str) -> Application:
    controls: list[bool] = []
    power, position = 1, 0
    limit = text.count(",") + 1
    while modifier := _MODIFIER.match(text, position):
        kind, argument, position = modifier[1].lower(), modifier[2], modifier.end()
        number = _number(kind, argument)
        if kind in ("inv", "pow"):
            power *= number
        elif 1 <= number <= limit - len(controls):
            controls += [kind == "ctrl"] * number
        else:
            raise InputError(f"{kind} must count 1 or more controls, each with an operand")
        if abs(power) > limits.GATES:
            raise InputError(f"the power is past the limit of {limits.GATES:,} gates")
    if not (match := _APPLICATION.fullmatch(text, position)):
        raise InputError("expected the name of a gate, and then its operands")
    operands = [word.strip() for word in match[3].split(",")] if match[3].strip() else []
    return Application(match[1], operands, bool((match[2] or "").strip("( )")), controls, power)


def _number(kind: str, argument: str | None) -> int:
    if argument is None and kind != "pow":
        return -1 if kind == "inv" else 1
    if kind != "inv" and re.fullmatch(r"-?[0-9]{1,18}", (argument or "").strip()):
        return int(argument or "")
    if kind == "pow" and argument:
        raise not_classical(f"pow({argument})")
    raise InputError(
        f"write ctrl(2) @, negctrl(2) @, pow(2) @ or inv @, not {kind}({brief(argument or '')})"
    )


@dataclass(frozen=True, slots=True)
class _Broadcast(Call):
    """A call for each index of some registers. Like any call, it is counted before it is made."""

    strides: tuple[int, ...] = ()

    def gates(self) -> list[Gate]:
        pins = list(zip(self.wires, self.strides, strict=True))
        rows = (tuple(w + i * stride for w, stride in pins) for i in range(self.times))
        return [moved(gate, row) for row in rows for gate in self.block.gates] if self.size else []


def broadcast(applied: Application, spans: Sequence[int | range], definitions: Definitions) -> Call:
    """The gate on whole registers, index by index. A single wire takes part each time."""
    registers = {span for span in spans if isinstance(span, range)}
    sizes = {len(register) for register in registers}
    if len(sizes) > 1:
        raise InputError(f"registers in one gate need one size, not {min(sizes)} and {max(sizes)}")
    block = Block.of(applied.on(range(len(spans)), definitions), len(spans))
    singles = [span for span in spans if isinstance(span, int)]
    if singles:  # one may meet its own register at a later index
        check_distinct([*singles, *chain(*registers)])
    first = tuple(span[0] if isinstance(span, range) else span for span in spans)
    strides = tuple(int(isinstance(span, range)) for span in spans)
    return _Broadcast(block, first, times=sizes.pop(), strides=strides)
