"""A text being read. It knows its place, so a reader need only raise the cause of an error."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from revsat.errors import InputError

REMARK = "# revsat "


class Source:
    """The lines of a file, one at a time. `path` is None for a text that is in no folder.

    `again` gives the lines once more, to quote an earlier one in an error. `held` has the constants
    that the caller declares for a circuit, and is None unless constants are held.
    """

    def __init__(
        self,
        lines: Iterable[str],
        name: str,
        path: Path | None = None,
        again: Callable[[], Iterable[str]] = tuple,
        held: Mapping[str, int] | None = None,
    ) -> None:
        self.name, self.path, self._again, self.held = name, path, again, held
        self.number, self.text = 0, ""
        self.remarks: list[str] = []
        self._untouched = iter(lines)
        self._lines = enumerate(self._untouched, 1)

    def __iter__(self) -> Iterator[str]:
        """The lines not yet read, trimmed, without the blank ones."""
        for number, line in self._lines:
            if text := line.strip():
                self.number, self.text = number, text
                yield text

    def statements(self) -> Iterator[str]:
        """The same without `#` comments. Those that revsat wrote are kept in `remarks`."""
        for text in self:
            if "#" not in text:
                yield text
            elif "revsat" in text and (remark := " ".join(text.split())).startswith(REMARK):
                self.remarks.append(remark)
            elif text := text.partition("#")[0].rstrip():
                yield text

    def batches(self, size: int) -> Iterator[list[str]]:
        """Every line as it stands, many at a time, for a reader that counts them itself."""
        while batch := list(islice(self._untouched, size)):
            yield batch

    def rewound(self) -> "Source":
        """The same from its first line. It is empty if the text can be read only once."""
        return Source(self._again(), self.name, self.path, self._again, self.held)

    def error(self, cause: str) -> InputError:
        """An error at the current line, which it quotes."""
        quoted = f" (in `{brief(self.text, 80)}`)" if self.text else ""
        return InputError(cause + quoted, self.name, self.number or None)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Puts any error that names no file at the current line."""
        try:
            yield
        except InputError as error:
            if error.file:
                raise
            if error.line:
                self.number = error.line
                self.text = next(islice(self._again(), error.line - 1, None), "").strip()
            raise self.error(error.cause) from None


def brief(text: str, length: int = 40) -> str:
    """Enough of a user's text to find it by."""
    return text if len(text) <= length else text[: length - 3] + "..."
