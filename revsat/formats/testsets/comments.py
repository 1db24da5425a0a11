"""What the words around the rows say: the format's version, the options, and the shots."""

import re

from revsat.errors import InputError
from revsat.formats.files.source import Source
from revsat.formats.testsets import shots
from revsat.formats.testsets.rows import Contents, Row, check_version
from revsat.plan import Plan

_HASH = r"#(?!N/A|[A-Z/0]+[!?])"  # a spreadsheet's #DIV/0! is a damaged cell, not a comment
COMMENT = re.compile(rf'"?({_HASH}|\*|//)')
REMARK = re.compile(rf'"?({_HASH}|//).*')
RULE = re.compile(r"[-+|:=_,;\"\s]+|(```|~~~)\w*")
_NUMBERING = re.compile(r"((test|vector|pattern)\s*)?[0-9]+(:|[.)]\s)", re.IGNORECASE)
_STAMP = re.compile(r'"?#\s*revsat\s+tests,\s*version\s+([0-9]{1,9})')
_OPTIONS = re.compile(r"#\s*options:(.*)")
_MODELS = re.compile(r"# .*, ([\w-]+(?: and [\w-]+)*) faults: [0-9,]+ vectors?, .*")  # no options


class Comments:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._stamped = False
        self._assumptions: Plan | None = None
        self._shots: int | None = None  # of the rows to come
        self._doubt: InputError | None = None

    @property
    def doubts(self) -> bool:
        return self._doubt is not None

    def take(self, line: str) -> None:
        """A comment or a title, on a line of its own."""
        if stamp := _STAMP.match(line):
            check_version(int(stamp[1]))
            self._stamped = True
        elif (match := _OPTIONS.match(line)) and (assumptions := Plan.from_options(match[1])):
            self._assumptions = assumptions
        elif self._stamped and not self._assumptions and (match := _MODELS.fullmatch(line)):
            self._assumptions = Plan(tuple(match[1].split(" and ")), models_only=True)
        elif shots.are_mentioned(line):
            self._shots = shots.for_all(line)
            if self._shots or not self._stamped:  # our own verdict gives the total
                self._suspect()

    def shots(self, *remarks: str) -> tuple[int | None, int | None]:
        """A row's shots, and its allowed wrong ones."""
        if text := "; ".join(filter(None, remarks)):
            if (stated := shots.in_remark(text))[0]:
                return stated
            if shots.are_mentioned(text) or shots.is_count(text):
                self._suspect()
                return None, None
        return self._shots, None

    def _suspect(self) -> None:
        self._doubt = self._doubt or self._source.error(
            "this may give shots, but not plainly for each vector; end each row as `# 30 shots`"
        )

    def around(self, rows: list[Row], doubt: InputError | None = None) -> Contents:
        return Contents(rows, self._assumptions, doubt or self._doubt)


def remark_of(line: str) -> str:
    return match[0] if ("#" in line or "/" in line) and (match := REMARK.search(line)) else ""


def unnumbered(line: str) -> str:
    return line[numbering.end() :] if (numbering := _NUMBERING.match(line)) else line
