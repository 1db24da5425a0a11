"""How people write a vector's shots, and the wrong ones that it allows, in headings and remarks."""

import re

from revsat.errors import InputError
from revsat.formats.files.source import brief

_NUMBER = r"[0-9]{1,3}(?:[,_'’ \xa0\u202f][0-9]{3}){1,5}|[0-9]{1,18}"
_COUNT = rf"(?<![\w.,+^*/-])({_NUMBER})(?![0-9]|[.,^*/-][0-9])"
_SHOTS = r"(?<![a-z])(?:n|num|no)?shots?(?:count)?(?![a-z0-9\[])"
_SYNONYMS = r"(?<![a-z])(?:repetitions|repeats|reps|runs|samples|trials|executions)\b"
_EITHER = rf"(?:{_SHOTS}|{_SYNONYMS})"

_STATED = re.compile(rf"{_COUNT} ?(?:{_EITHER}|times\b)|{_EITHER} ?[:= ] *{_COUNT}(?! ?[a-z%])")
_ALLOWED = re.compile(rf"at most ({_NUMBER}) wrong")
_FOR_ALL = re.compile(rf"\W*(?:n_|num_|number of )?(?:{_STATED.pattern})( each| per \w+)?\W*")
_MENTION = re.compile(rf"{_EITHER}|\b(repeat|repeated|times|twice)\b")
_QUANTITY = re.compile(r"[0-9]|\b(one|two|three|four|five|ten|twice|single|hundred|thousand)\b")
_BARE = re.compile(rf"\W*(n ?=|[x×*])? ?({_NUMBER}) ?[x×]?\W*")
_SHOTS_HEADING = re.compile(rf".*{_SHOTS}.*|(n_|num_|number of )?{_SYNONYMS}")
_ALLOWED_HEADING = re.compile(r"(allowed|max)[ _]wrong([ _]shots)?")
_OTHER_SHOTS = re.compile(r"wrong|fail|bad|error|pass|right|good|correct|total|cumul|per s|%")


def as_remark(shots: int | None, allowed_wrong: int | None) -> str:
    if shots is None:
        return ""
    allowance = "" if allowed_wrong is None else f", at most {allowed_wrong} wrong"
    return f"# {shots} shot{'s' * (shots != 1)}{allowance}"


def in_remark(remark: str) -> tuple[int | None, int | None]:
    """The shots and the allowed wrong ones, each if the remark plainly states it just once."""
    text = _plain(remark)
    counts = {_whole(before or after) for before, after in _STATED.findall(text)}
    allowed = {_whole(number) for number in _ALLOWED.findall(text)}
    if len(counts) != 1:
        return None, None
    return shots_in(str(*counts)), allowed.pop() if len(allowed) == 1 else None


def for_all(line: str) -> int | None:
    """The shots in a line that says nothing else, such as `# shots: 100`."""
    return in_remark(line)[0] if _FOR_ALL.fullmatch(_plain(line)) else None


def are_mentioned(text: str) -> bool:
    return bool(_MENTION.search(text := _plain(text)) and _QUANTITY.search(text))


def is_count(text: str) -> bool:
    """Whether it is a number and little else, such as `1,024` or `x30`."""
    return _BARE.fullmatch(_plain(text)) is not None


def heads_shots(heading: str) -> bool:
    return bool(_SHOTS_HEADING.fullmatch(text := _plain(heading)) and not _OTHER_SHOTS.search(text))


def heads_allowed(heading: str) -> bool:
    return _ALLOWED_HEADING.fullmatch(_plain(heading)) is not None


def shots_in(cell: str) -> int:
    return _at_least(1, cell, "shots")


def allowed_in(cell: str) -> int:
    return _at_least(0, cell, "allowed wrong shots")


def _at_least(least: int, cell: str, what: str) -> int:
    if not (match := re.fullmatch(rf"({_NUMBER})(\.0)?", cell)) or _whole(match[1]) < least:
        cause = f"a vector's {what} must be a whole number from {least}, not {brief(cell)!r}"
        raise InputError(cause)
    return _whole(match[1])


def _whole(number: str) -> int:
    return int(re.sub("[^0-9]", "", number))


def _plain(text: str) -> str:
    return " ".join(text.lower().split())
