"""A program or script written against any release keeps working: names may only be added."""

import json
from pathlib import Path

import pytest

from tests.released.interface import interface

RELEASES = sorted((Path(__file__).parent / "interfaces").iterdir())


def breaks(old, new):
    """Why a call with the old parameters could fail, or mean something else, with the new."""
    today = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in today:
            yield f"{name} is gone"
            continue
        new_place, new_kind, new_default = today.pop(name)
        if kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind):
            yield f"{name} has moved"
        if default not in (None, new_default):
            yield f"{name} has another default"
    for name, (_, kind, default) in today.items():
        if default is None and not kind.startswith("VAR"):
            yield f"{name} is new and required"


@pytest.fixture(scope="module")
def current():
    return interface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_every_name_is_kept_and_takes_the_same_calls(released, current):
    old, new = released["names"], current["names"]
    assert [name for name in old if name not in new] == []
    assert [f"{name}: {cause}" for name in old for cause in breaks(old[name], new[name])] == []


def test_every_command_and_flag_is_kept_and_takes_the_same(released, current):
    old, new = released["flags"], dict(current["flags"])
    assert new["revsat verify"][0] == [-1, True]  # it takes one circuit, as before, or more
    new["revsat verify"] = [[1, True], *new["revsat verify"][1:]]
    assert new["revsat check"][1] == [1, False]  # with --random it needs no tests
    new["revsat check"] = [new["revsat check"][0], [1, True]]
    assert {flag: new.get(flag) for flag in old} == old
    assert [flag for flag in new if " -" in flag and flag not in old and new[flag][0][2]] == []


A, B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("new", "causes"),
    [
        ([A, B, ["c", "KEYWORD_ONLY", "0"]], []),
        ([A], ["b is gone"]),
        ([A, ["c", B[1], "0"], B], ["b has moved"]),
        ([A, ["b", "KEYWORD_ONLY", "1"]], ["b has moved"]),
        ([A, ["b", B[1], "2"]], ["b has another default"]),
        ([A, B, ["c", "KEYWORD_ONLY", None]], ["c is new and required"]),
    ],
)
def test_a_break_is_noticed(new, causes):
    assert list(breaks([A, B], new)) == causes
