"""A certificate as data, and its file. Reading checks the shape alone, and none of the claims.

The fields that have a default came after version 1, and are written only where they are used. A
certificate is written as the earliest version that can hold it.
"""

import json
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, ClassVar, TypeAlias, get_args, get_origin

from revsat import limits
from revsat.certificates.verifier.subject import NAMES, QUANTUM
from revsat.errors import InputError
from revsat.formats import write_text
from revsat.formats.files.reading import FilePath

VERSION = 3
# Counted before the text is parsed, since a value then takes up to 60 bytes, and a list 200.
LENGTH, VALUES, GROUPS = 1 << 27, 10_000_000, 1_000_000
_LARGEST = (1 << 63) - 1  # of any number
_WANTED = {
    int: "a whole number from 0 to 2^63 - 1",
    float: "a number from 0 to 1",
    bool: "true or false",
    str: "a string",
}

Numbers: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Clique:
    """No vector detects two of the faults."""

    kind: ClassVar[str] = "clique"
    faults: Numbers


@dataclass(frozen=True)
class Conflicts:
    """DRAT shows that no vector detects two of the faults."""

    kind: ClassVar[str] = "conflicts"
    faults: Numbers
    drat: str


@dataclass(frozen=True)
class Responses:
    """One vector fewer has too few different responses for the classes of faults."""

    kind: ClassVar[str] = "responses"
    faults: ClassVar[Numbers] = ()


@dataclass(frozen=True)
class Pigeonhole:
    """The faults bridge each two of more inputs than one vector fewer can tell apart."""

    kind: ClassVar[str] = "pigeonhole"
    faults: Numbers


@dataclass(frozen=True)
class Refutation:
    """DRAT shows one vector fewer to be too few, on the sub-circuit that begins at `start`."""

    kind: ClassVar[str] = "refutation"
    faults: Numbers
    leading: int
    start: int
    drat: str


@dataclass(frozen=True)
class Table:
    """The faults under every assignment to `wires`, each with one that detects all that it does."""

    faults: Numbers
    wires: Numbers
    stand_ins: Numbers


@dataclass(frozen=True)
class Enumeration(Table):
    """Exhaustive search finds no smaller cover of the table."""

    kind: ClassVar[str] = "enumeration"


@dataclass(frozen=True)
class Sum:
    """Some inequalities, each times its weight over `scale`."""

    rows: Numbers
    weights: Numbers
    scale: int


@dataclass(frozen=True)
class Branching(Table):
    """A tree in preorder: a column to take and then to bar, or a sum that shows the bound."""

    kind: ClassVar[str] = "branching"
    cuts: tuple[Sum, ...]
    tree: tuple[int | Sum, ...]


Proof: TypeAlias = (
    Clique | Conflicts | Responses | Pigeonhole | Refutation | Enumeration | Branching
)


@dataclass(frozen=True)
class Untestability:
    """DRAT shows that no vector detects any of the faults, perhaps by one `choice` among them."""

    faults: Numbers
    drat: str
    choice: bool = False


@dataclass(frozen=True)
class Declaration:
    """Wires that are taken as constant or as garbage, whatever the circuit's file says."""

    zeros: Numbers
    ones: Numbers
    garbage: Numbers

    @property
    def constants(self) -> dict[int, int]:
        return dict.fromkeys(self.zeros, 0) | dict.fromkeys(self.ones, 1)


@dataclass(frozen=True)
class Sampling:
    """With so many `shots` of each vector, no testable fault is caught with a smaller chance."""

    shots: Numbers
    confidence: float


@dataclass(frozen=True)
class Fingerprint:
    wires: int
    gates: int
    sha256: str


@dataclass(frozen=True, repr=False)
class Certificate:
    """Claims that `vectors` are complete and that no complete set is smaller than `lower_bound`."""

    circuit: Fingerprint
    models: tuple[str, ...]
    hold_constants: bool
    ignore_garbage: bool
    faults: int
    vectors: tuple[str, ...]
    responses: tuple[str, ...]
    untestable: Numbers
    untestable_proofs: tuple[Untestability, ...]
    lower_bound: int
    proof: Proof
    declared: Declaration | None = field(default=None, kw_only=True)
    alike: tuple[Numbers, ...] | None = field(default=None, kw_only=True)
    """If it is given, the vectors also tell apart each two faults that are not in one of these."""
    sampling: Sampling | None = field(default=None, kw_only=True)
    bound_sees_garbage: bool = field(default=False, kw_only=True)
    """The proof of the bound holds with the garbage observed, and so without it too."""
    merged: bool = field(default=False, kw_only=True)
    """Equal signals are merged in the formulas that its proofs refute."""

    def save(self, path: FilePath) -> None:
        """Writes JSON, whole or not at all, and compressed if the name ends in `.gz`."""
        write_text(path, dumps(self))

    def __repr__(self) -> str:
        return f"<Certificate: size {len(self.vectors):,}, lower bound {self.lower_bound:,}>"


def dumps(certificate: Certificate) -> str:
    """A line for each field, so that a person can read the claims above the proof."""
    entries = {"version": _version(certificate), **_used(certificate)}
    entries["proof"] = {"kind": certificate.proof.kind, **_used(entries.pop("proof"))}
    lines = [f' "{name}": {json.dumps(value, default=_used)}' for name, value in entries.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _used(record: Any) -> dict[str, Any]:
    values = ((each, getattr(record, each.name)) for each in fields(record))
    return {each.name: value for each, value in values if value is not each.default}


def _version(certificate: Certificate) -> int:
    """The earliest that can hold it."""
    records: list[Any] = [certificate, *certificate.untestable_proofs]
    later = isinstance(certificate.proof, Conflicts | Responses) or any(
        each.default is not MISSING and each.name in _used(record)
        for record in records
        for each in fields(record)
    )
    return 3 if certificate.merged else 2 if later else 1


def loads(text: str) -> Certificate:
    values, groups = text.count(","), text.count("[") + text.count("{")
    if len(text) > LENGTH or values > VALUES or groups > GROUPS:
        raise _unreadable(
            f"it is over the limit of {LENGTH:,} characters, {VALUES:,} values, or {GROUPS:,} "
            "lists and objects"
        )
    try:
        entries = json.loads(text, object_pairs_hook=_unrepeated)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise _unreadable("it is not JSON, or is cut short", error.lineno) from None
    except (ValueError, RecursionError):
        raise _unreadable("a number is too long, or lists nest too deep") from None
    return _certificate(entries)


def _unreadable(cause: str, line: int | None = None) -> InputError:
    advice = "make one with revsat minimize --certificate"
    return InputError(f"this is no readable certificate: {cause}; {advice}", line=line)


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated field could show a reader one value, and the verifier another."""
    entries = dict(pairs)
    if len(entries) < len(pairs):
        raise _unreadable("a field is given twice")
    return entries


def _certificate(entries: Any) -> Certificate:
    version = entries.pop("version", None) if type(entries) is dict else None
    if type(version) is not int or version < 1:
        raise _unreadable("it has no version number")
    if version > VERSION:
        raise InputError(
            f"this certificate is of version {version!r:.20}, and this revsat reads up to "
            f"version {VERSION}; use a later revsat"
        )
    certificate: Certificate = _built(Certificate, entries, "")
    models = certificate.models
    if not models or len(set(models).intersection(NAMES)) < len(models):
        raise _unreadable(f"'models' must name some of {', '.join(NAMES)}, each once")
    if version < _version(certificate):
        raise _unreadable(f"it has a field or a kind of proof that version {version} lacks")
    if (QUANTUM in models) != (certificate.sampling is not None):
        raise _unreadable(f"'sampling' goes with the model {QUANTUM}, and with no other")
    if max(certificate.lower_bound, len(certificate.vectors)) > limits.VECTORS:
        raise _unreadable(f"it speaks of more than the limit of {limits.VECTORS:,} vectors")
    return certificate


def _built(shape: Any, value: Any, place: str) -> Any:
    """A JSON value as an instance of the annotation `shape`."""
    if shape is Proof:
        kinds = {each.kind: each for each in get_args(Proof)}
        kind = value.pop("kind", None) if type(value) is dict else None
        if type(kind) is not str or kind not in kinds:
            raise _unreadable(f"the kind of '{place}' must be one of {', '.join(kinds)}")
        shape = kinds[kind]
    elif type(shape) is UnionType:  # of int and Sum, or of some shape and None
        first, second = get_args(shape)
        shape = second if second is not NoneType and type(value) is dict else first
    if is_dataclass(shape):
        return _record(shape, value, place)
    if get_origin(shape) is tuple:
        if type(value) is not list:
            raise _unreadable(f"'{place}' must be a list")
        item, inside = get_args(shape)[0], f"{place}[]"
        plain = set(map(type, value)) == {item}  # so that a long list needs no call for each entry
        if plain and (item is str or 0 <= min(value) <= max(value) <= _LARGEST):
            return tuple(value)
        return tuple(_built(item, each, inside) for each in value)
    if shape is float and type(value) is int and value in (0, 1):  # as other tools write 1.0
        value = float(value)
    largest = {int: _LARGEST, float: 1}.get(shape)
    if type(value) is not shape or (largest and not 0 <= value <= largest):
        raise _unreadable(f"'{place}' must be {_WANTED[shape]}, not {value!r:.40}")
    return value


def _record(shape: Any, value: Any, place: str) -> Any:
    if type(value) is not dict:
        raise _unreadable(f"'{place}' must be an object")
    shapes, prefix = {each.name: each.type for each in fields(shape)}, place and f"{place}."
    for name in [*(each.name for each in fields(shape) if each.default is MISSING), *value]:
        if name not in value or name not in shapes:
            problem = "missing" if name in shapes else "unknown"
            raise _unreadable(f"the field {prefix + name[:40]!r} is {problem}")
    return shape(**{name: _built(shapes[name], value[name], prefix + name) for name in value})
