"""The lines before BEGIN that .tfc and .qc share: .v, .i, .o, .ol and .c."""

import re
from collections.abc import Iterator, Sequence

from revsat.circuit import Circuit, Labels
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.common.assembly import reversible
from revsat.formats.circuits.common.definitions import Body
from revsat.formats.circuits.common.fitting import legible
from revsat.formats.circuits.common.mnemonics import Wires
from revsat.formats.files.source import Source, brief

NEGATION = "{}'"


def listed(text: str) -> list[str]:
    """The items of a list, which commas or spaces separate."""
    return text.replace(",", " ").split()


class Declarations:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines: dict[str, tuple[int, str]] = {}
        self._wires: Wires | None = None

    def add(self, text: str) -> None:
        keyword = text.split()[0].lower()
        if keyword not in (".v", ".i", ".o", ".ol", ".c"):
            raise InputError("expected one of .v, .i, .o, .ol and .c; gates come after BEGIN")
        if keyword in self._lines:
            raise InputError(f"{keyword} is given twice, first on line {self._lines[keyword][0]}")
        self._lines[keyword] = self._source.number, text
        if keyword == ".v":
            self._wires = Wires(listed(text)[1:], NEGATION)

    @property
    def wires(self) -> Wires:
        if self._wires is None:
            raise InputError(".v must name the wires before BEGIN")
        return self._wires

    def circuit(self, body: Body) -> Circuit:
        constants, observed = self._constants(), self._chosen(".o")
        garbage = set(range(len(self.wires))).difference(observed)
        header = Circuit(
            self.wires.names,
            constants=constants,
            garbage=tuple(wire in garbage for wire in range(len(self.wires))),
            labels=Labels(outputs=self._labels(observed)),
        )
        return reversible(header, body, self._source)

    def _recall(self, keyword: str) -> str:
        """What follows the keyword. Errors from here on point at its line."""
        self._source.number, self._source.text = self._lines[keyword]
        return self._source.text[len(keyword) :]

    def _chosen(self, keyword: str) -> Sequence[int]:
        if keyword not in self._lines:
            return range(len(self.wires))
        return self.wires.plain(listed(self._recall(keyword)))

    def _constants(self) -> tuple[int | None, ...]:
        held = sorted(set(range(len(self.wires))).difference(self._chosen(".i")))
        words = listed(self._recall(".c")) if ".c" in self._lines else ["0"] * len(held)
        if len(words) != len(held):
            wires = counted(len(held), "wire")
            raise InputError(f".c needs one value for each of the {wires} absent from .i")
        for word in words:
            # Public files number their zeros: 0,02,03,...
            if word == "01" or not re.fullmatch("1|0[0-9]*", word):
                raise InputError(f"a constant is 0 or 1, not {brief(word)}")
        values = {wire: int(word[0]) for wire, word in zip(held, words, strict=True)}
        return tuple(values.get(wire) for wire in range(len(self.wires)))

    def _labels(self, observed: Sequence[int]) -> tuple[str, ...]:
        if ".ol" not in self._lines:
            return ()
        text = self._recall(".ol")
        labels = text.split(",") if "," in text or len(observed) == 1 else text.split()
        if len(labels) != len(observed):
            warn(f"{self._source.name}: .ol does not have one label an output, so it is ignored")
            return ()
        given = dict(zip(observed, labels, strict=True))
        return tuple(given.get(wire, name).strip() for wire, name in enumerate(self.wires.names))


def warn_of_missing_end(source: Source) -> None:
    warn(f"{source.name}: there is no END; check that the file is not cut short")


def write_declarations(circuit: Circuit, names: Sequence[str], separator: str) -> Iterator[str]:
    wires = range(circuit.width)
    observed = [wire for wire in wires if not circuit.garbage[wire]]
    yield ".v " + separator.join(names)
    yield ".i " + separator.join(names[w] for w in wires if circuit.constants[w] is None)
    yield ".o " + separator.join(names[w] for w in observed)
    if observed and circuit.labels.outputs not in ((), circuit.wires):
        illegal = f"[#,;{separator}]"
        yield ".ol " + separator.join(legible(circuit.labels.outputs[w], illegal) for w in observed)
    if values := [f"{value:d}" for value in circuit.constants if value is not None]:
        yield ".c " + separator.join(values)
