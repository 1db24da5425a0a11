"""Writing a file whole or not at all, and never over an input."""

import gzip
import os
import stat
import sys
from pathlib import Path

from revsat.errors import InputError
from revsat.formats.files.reading import FilePath


def is_standard_output(name: str) -> bool:
    return name in ("-", "/dev/stdout", "/dev/fd/1")


def check_output(path: FilePath, *inputs: FilePath) -> None:
    """Refuses a place that cannot be written or that is one of the inputs, before any work."""
    name = os.fspath(path)
    if is_standard_output(name):
        return
    try:
        cause = _obstacle(name, [os.fspath(other) for other in inputs])
    except (OSError, ValueError) as error:
        raise _unwritable(name, error) from None
    if cause:
        raise InputError(f"cannot write it: {cause}", name or "''")


def _obstacle(name: str, inputs: list[str]) -> str | None:
    target = Path(os.path.realpath(name))
    if target.is_dir() or name.endswith(os.sep):
        return "it is a folder; give the name of a file"
    if _is_stream(Path(name)):
        return None
    if any(_same(target, other) for other in inputs):
        return "this command also uses it for something else, which would be lost; choose another"
    if not target.parent.is_dir():
        return f"there is no folder {Path(name).parent}"
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return "its folder is read-only"
    return "it is read-only" if target.exists() and not os.access(target, os.W_OK) else None


def _same(target: Path, other: str) -> bool:
    try:
        status = os.fstat(sys.stdin.fileno()) if other == "-" else Path(other).stat()
        return os.path.samestat(target.stat(), status)
    except (OSError, ValueError, AttributeError):  # one does not exist yet, or stdin is no file
        return other != "-" and str(target) == os.path.realpath(other)


def _is_stream(path: Path) -> bool:
    """Whether it is a device or a pipe, which must be written in place and not replaced."""
    return path.exists() and not path.is_file()


def write_text(path: FilePath, text: str) -> None:
    """Writes UTF-8, compressed if the name ends in `.gz`. `-` is standard output."""
    name = os.fspath(path)
    if is_standard_output(name):
        print(text, end="", flush=True)
        return
    check_output(name)
    data = text.encode("utf-8", "backslashreplace")
    if name.lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    try:
        if _is_stream(Path(name)) or name == "/dev/stderr":
            with Path(name).open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(name)), data)
    except OSError as error:
        raise _unwritable(name, error) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".revsat-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _unwritable(name: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or str(error)
    return InputError(f"cannot write it: {reason.lower()}", name)
