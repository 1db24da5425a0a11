"""The test set in the JSON output of `minimize` or `compact`, which may be that of a batch."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath
from typing import Any

from revsat.circuit import AnyCircuit
from revsat.errors import InputError
from revsat.formats.files.source import brief
from revsat.formats.testsets.rows import Contents, Row, check_version, positions
from revsat.formats.testsets.shots import allowed_in, heads_shots, shots_in
from revsat.plan import Plan

_SPACE = re.compile(r"\s*")
_OPENING = re.compile(r"\s*(\[\s*)?\{")
_FENCE = re.compile(r"^[ \t]*(?:```|~~~).*", re.MULTILINE)


def json_in(text: str) -> str | None:
    """The text if it is JSON, or the JSON in its Markdown fences, with the other lines blank."""
    if _OPENING.match(text):
        return text
    parts = _FENCE.split(text)
    kept = {index for index in range(1, len(parts), 2) if _OPENING.match(parts[index])}
    if not kept:
        return None
    return "".join(p if index in kept else "\n" * p.count("\n") for index, p in enumerate(parts))


def read(text: str, file: str, circuit: AnyCircuit) -> Contents:
    line, result = _chosen(list(_objects(text)), circuit)
    doubt = None
    for field in filter(heads_shots, sorted(result.keys() - {"shots"})):
        cause = f'"{brief(field)}" may give shots; name it "shots", with a number for each vector'
        doubt = InputError(cause, file, line)
    try:
        return Contents(list(_rows(result, line, file, circuit)), Plan.from_json(result), doubt)
    except InputError as error:
        raise InputError(error.cause, line=line) from None


def _objects(text: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each object with its first line: one a line, indented over many, or gathered in a list."""
    decoder, line, counted_to, end = json.JSONDecoder(), 1, 0, 0
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, start), start
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = f"the JSON is damaged or cut short ({error.msg})"
            raise InputError(cause, line=error.lineno) from None
        except (RecursionError, ValueError):
            raise InputError("the JSON nests too deep or has a huge number", line=line) from None
        for item in value if isinstance(value, list) else [value]:
            if not isinstance(item, dict):
                raise InputError("expected a JSON object, as --json prints", line=line)
            yield line, item


def _chosen(
    results: list[tuple[int, dict[str, Any]]], circuit: AnyCircuit
) -> tuple[int, dict[str, Any]]:
    if len(results) == 1:
        return results[0]
    for key in (PurePath, lambda name: PurePath(name).name):
        found = [r for r in results if key(str(r[1].get("circuit"))) == key(circuit.name)]
        if len(found) == 1:
            return found[0]
    raise InputError(
        f"it holds {len(results)} results, of which {len(found)} are for {circuit.name}; "
        "keep only the line that you mean"
    )


def _rows(result: dict[str, Any], line: int, file: str, circuit: AnyCircuit) -> Iterator[Row]:
    version = result.get("version", 1)
    if type(version) is not int:
        raise InputError(f'"version" must be a whole number, not {brief(json.dumps(version))}')
    check_version(version)
    if "vectors" not in result:
        failure = f" but an error ({brief(str(result['error']), 80)})" if "error" in result else ""
        raise InputError(f'it has no "vectors"{failure}; give the output of minimize or compact')
    order = positions(_strings(result, "wires") or circuit.wires, circuit, file)
    vectors, responses = _strings(result, "vectors"), _strings(result, "responses")
    if len(responses) not in (0, len(vectors)):
        raise InputError(f'it has {len(vectors)} "vectors" but {len(responses)} "responses"')
    shots = _numbers(result, "shots", shots_in)
    allowed = _numbers(result, "allowed_wrong", allowed_in)

    def ordered(bits: str) -> str:
        if len(bits) != circuit.width or bits.strip("01xX"):
            raise InputError(
                f"{brief(bits)!r} must have a 0, 1 or X for each of {len(order)} wires"
            )
        return "".join(bits[position] for position in order).upper()

    for index, vector in enumerate(vectors):
        response = ordered(responses[index]) if responses else None
        yield Row(ordered(vector), response, line, shots[index], allowed[index])


def _numbers(
    result: dict[str, Any], field: str, parsed: Callable[[str], int]
) -> Sequence[int | None]:
    value, count = result.get(field), len(result["vectors"])
    if value is None:
        return [None] * count
    if not isinstance(value, list) or len(value) != count:
        raise InputError(f'"{field}" must be a list with a number for each vector')
    return [parsed(json.dumps(item)) for item in value]


def _strings(result: dict[str, Any], field: str) -> list[str]:
    value = result.get(field)
    if value is None and field != "vectors":
        return []
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise InputError(f'"{field}" must be a list of strings')
    return value
