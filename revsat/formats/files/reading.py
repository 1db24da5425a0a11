"""From a file, however it was saved, to plain text whose lines end in a line feed."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from revsat import limits
from revsat.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

_CHUNK = 1 << 20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook or another Office file; save it as CSV or plain text",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xd7\x50\xc7\xd5": "a binary kickmix circuit; end its name in .kmb",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
}
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"  # the last ends a DOS file


def shown(path: FilePath) -> str:
    """How a message names the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def extension(path: FilePath) -> str:
    """The extension in lower case, without its dot and apart from any `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix[1:]


def read_text(path: FilePath) -> str:
    """The whole of a text file, whose lines may be of any length. `-` is standard input."""
    with _opened(path) as stream:
        for _ in _unpacked(stream):  # so that too large a file is refused before it fills memory
            pass
        return "".join(_decoded(stream))


def read_bytes(path: FilePath) -> bytes:
    """The whole of a binary file, unpacked if it is gzipped."""
    with _opened(path) as stream:
        for _ in _unpacked(stream):  # so that too large a file is refused before it fills memory
            pass
        return b"".join(_unpacked(stream))


def read_lines(path: FilePath) -> Iterator[str]:
    """The lines of a text file, which is never in memory as a whole."""
    with _opened(path) as stream:
        for _ in _batches(_decoded(stream)):  # a quick pass that meets any limit before parsing
            pass
        for batch in _batches(_decoded(stream)):
            yield from batch.split("\n")


def split_lines(text: str) -> Iterator[str]:
    """The lines of a text, as `read_lines` would give them."""
    for batch in _batches(_tidied(text[i : i + _CHUNK] for i in range(0, len(text), _CHUNK))):
        yield from batch.split("\n")


@contextmanager
def _opened(path: FilePath) -> Iterator[IO[bytes]]:
    """A stream that can be read twice. Whatever goes wrong with it becomes an InputError."""
    if not os.fspath(path):
        raise InputError("the name of a file is empty; give a path, or - for standard input")
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise InputError("it is closed; give the name of a file")
            yield _copied(sys.stdin.buffer)
        else:
            with Path(path).open("rb") as file:
                yield file if file.seekable() else _copied(file)
    except InputError as error:
        raise InputError(error.cause, shown(path), error.line) from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("this gzip file is damaged or cut short", shown(path)) from None
    except UnicodeError as error:
        raise InputError(f"the text is damaged ({error}); save it as UTF-8", shown(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read it: {reason.lower()}", shown(path)) from None


def _copied(pipe: IO[bytes]) -> IO[bytes]:
    copy = io.BytesIO()
    copy.writelines(_chunks(pipe))
    return copy


def _chunks(stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limits.FILE_BYTES:
            raise InputError(f"it holds more than the limit of {limits.FILE_BYTES:,} bytes")
        yield chunk


def _unpacked(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    packed = stream.read(2) == b"\x1f\x8b"
    stream.seek(0)
    return _chunks(gzip.GzipFile(fileobj=stream, mode="rb") if packed else stream)


def _decoded(stream: IO[bytes]) -> Iterator[str]:
    encoding = _encoding(next(_unpacked(stream), b""))
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    return _tidied(codecs.iterdecode(_unpacked(stream), encoding, errors))


def _encoding(start: bytes) -> str:
    for mark, kind in _ARCHIVES.items():
        if start.startswith(mark):
            raise InputError(f"this is not text but {kind}")
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each ASCII character.
    even, odd = start[:1024:2].count(0), start[1:1024:2].count(0)
    if abs(even - odd) > len(start[:1024]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _tidied(pieces: Iterable[str]) -> Iterator[str]:
    held = ""
    for piece in pieces:
        piece = held + piece
        held = "\r" * min(2, len(piece) - len(piece.rstrip("\r")))  # perhaps half a line end
        yield _tidy(piece.removesuffix(held))
    yield _tidy(held)


def _tidy(text: str) -> str:
    if "\0" in text:
        raise InputError("this is not a text file: it holds zero bytes")
    if not text.isascii():
        text = re.sub("[\udc80-\udcff]+", _legacy, text)
    for end in _LINE_ENDS:
        text = text.replace(end, "\n")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text


def _legacy(match: re.Match[str]) -> str:
    """Bytes that are not UTF-8. A wrong guess of the code page can only misspell a name."""
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "backslashreplace")


def _batches(pieces: Iterable[str]) -> Iterator[str]:
    """The same text, cut at line ends, which are dropped there."""
    unfinished, count = "", 0
    for piece in pieces:  # a piece is shorter than the longest line, so only a joint can exceed it
        if len(unfinished) + len(piece.partition("\n")[0]) > limits.LINE_LENGTH:
            cause = f"the line is longer than the limit of {limits.LINE_LENGTH:,} characters"
            raise InputError(cause, line=count + 1)
        count += piece.count("\n")
        if count > limits.FILE_LINES:
            raise InputError(f"it has more than the limit of {limits.FILE_LINES:,} lines")
        batch, end, unfinished = (unfinished + piece).rpartition("\n")
        if end:
            yield batch
    if unfinished:
        yield unfinished
