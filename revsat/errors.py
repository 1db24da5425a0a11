"""The one error and the one warning that revsat raises on purpose, and the wording of counts."""

import warnings


class InputError(ValueError):
    """Input that revsat cannot use. The message gives the cause and the way out."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class RevsatWarning(UserWarning):
    """Something that a user should know, though the job goes on."""


def warn(message: str) -> None:
    warnings.warn(message, RevsatWarning, stacklevel=3)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def missing_extra(package: str, extra: str) -> InputError:
    return InputError(
        f'{package} is not installed; in your clone of revsat, run: pip install ".[{extra}]"'
    )
