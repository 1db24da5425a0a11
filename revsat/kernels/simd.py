"""What the kernels are written in: a compiler, and rows of 1,024 lanes as single vector values.

LLVM will not vectorise a loop whose rows might overlap, as the rows of one array do. So a row is
an explicit vector here, and LLVM only maps it onto the widest registers that the machine has.
"""

import operator
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import event
from numba.extending import intrinsic, models, overload, register_model

from revsat.errors import Note, warn
from revsat.logic.bits import Words
from revsat.threads import now

WORDS, BLOCK = 16, 8  # in a row, and in the shorter block that sets of columns are made of
LANES = 64 * WORDS
ZERO, ONE = np.uint64(0), np.uint64(1)
_COMPILING = (
    "compiling kernels for this machine, which takes some seconds and is kept for later runs; "
    "it does not count against the time limit"
)

F = TypeVar("F", bound=Callable[..., Any])
_I32, _I64 = ir.IntType(32), ir.IntType(64)


@cache
def _sources() -> int:
    """Of the two modules whose kernels others inline."""
    here = Path(__file__)
    return zlib.crc32(here.read_bytes() + here.with_name("simulate.py").read_bytes())


class _Compiling(event.Listener):
    """Stops the clock for as long as a kernel is being compiled, and says so once."""

    told = False

    def on_start(self, happened: Any) -> None:
        if self._ours(happened) and not self.told:
            self.told = True
            with suppress(Note):  # where warnings are errors
                warn(_COMPILING, Note)
        now.pause(self._ours(happened))

    def on_end(self, happened: Any) -> None:
        now.pause(-self._ours(happened))

    def _ours(self, happened: Any) -> bool:
        return str(happened.data["dispatcher"].py_func.__module__).startswith(__package__)


event.register("numba:compile", _Compiling())


def compiled(function: F) -> F:
    """Compiles without the GIL or reference counts, so a kernel cannot allocate."""
    options: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}
    options |= {"forceinline": True, "no_cfunc_wrapper": True}
    # numba's cache watches only a kernel's own file, and not those of the kernels that it inlines.
    function.__qualname__ += f"_{_sources():08x}"
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(F, numba.njit(**options)(function))


def aligned_rows(count: int, width: int = WORDS) -> Words:
    """Rows of lanes that start on cache lines."""
    words = np.zeros(count * width + 8, np.uint64)
    skip = -words.ctypes.data % 64 // 8
    return words[skip : skip + count * width].reshape(count, width)


class _Lanes(types.Type):
    def __init__(self, words: int) -> None:
        super().__init__(f"lanes{words}")
        self.vector = ir.VectorType(_I64, words)


_row, _block = _Lanes(WORDS), _Lanes(BLOCK)


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any, vector: Any) -> Any:
    """Where the index-th vector of a contiguous array lies."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])


def _splat(builder: Any, value: Any, vector: Any) -> Any:
    first = builder.insert_element(ir.Constant(vector, ir.Undefined), value, _I32(0))
    picks = ir.Constant(ir.VectorType(_I32, vector.count), None)
    return builder.shuffle_vector(first, ir.Constant(vector, ir.Undefined), picks)


def _bits(builder: Any, word: Any) -> Any:
    return builder.bitcast(word, ir.VectorType(ir.IntType(1), 64))


@intrinsic
def load(_: Any, rows: Any, literal: Any) -> Any:
    """The row of a literal: that of its signal, inverted if it is negative."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        signal = builder.ashr(args[1], _I64(1))
        row = builder.load(_address(context, builder, rows, args[0], signal, _row.vector), align=8)
        sign = builder.neg(builder.and_(args[1], _I64(1)))
        return builder.xor(row, _splat(builder, sign, _row.vector))

    return _row(rows, types.int64), emit


@intrinsic
def load_block(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(
            _address(context, builder, array, args[0], args[1], _block.vector), align=8
        )

    return _block(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Writes a row or a block, at an index that counts in those."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(
            args[2], _address(context, builder, array, args[0], args[1], lanes.vector), align=8
        )

    return types.void(array, types.int64, lanes), emit


def _lanewise(symbol: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda _, builder, __, args: getattr(builder, instruction)(*args)

    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, _Lanes) else None)


_lanewise(operator.and_, "and_")
_lanewise(operator.or_, "or_")
_lanewise(operator.xor, "xor")


@intrinsic
def spread(_: Any, word: Any) -> Any:
    """The block with this word in every place."""
    return _block(types.uint64), lambda _, builder, __, args: _splat(
        builder, args[0], _block.vector
    )


@intrinsic
def bytes_where(_: Any, word: Any, value: Any) -> Any:
    """The block whose 64 bytes are `value` where the word has a 1, and 0 elsewhere."""
    vector = ir.VectorType(ir.IntType(8), 64)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        choices = _splat(builder, args[1], vector), ir.Constant(vector, None)
        return builder.bitcast(builder.select(_bits(builder, args[0]), *choices), _block.vector)

    return _block(types.uint64, types.uint8), emit


@intrinsic
def any_lane(_: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = builder.icmp_unsigned("!=", args[0], ir.Constant(lanes.vector, None))
        mask = ir.IntType(lanes.vector.count)
        return builder.icmp_unsigned("!=", builder.bitcast(words, mask), mask(0))

    return types.boolean(lanes), emit


@intrinsic
def add_where(_: Any, scores: Any, block: Any, word: Any, amount: Any) -> Any:
    """Adds `amount` to each of the 64 32-bit scores of a block whose bit is set in `word`."""
    vector = ir.VectorType(_I32, 64)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, scores, args[0], args[1], vector)
        before = builder.load(address, align=4)
        after = builder.add(before, _splat(builder, args[3], vector))
        builder.store(builder.select(_bits(builder, args[2]), after, before), address, align=4)

    return types.void(scores, types.int64, types.uint64, types.int32), emit


@intrinsic
def count_ones(_: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest_one(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.uint64), emit


@compiled
def random_word(seed: Words) -> np.uint64:
    """The next number of SplitMix64, whose state is `seed[0]`."""
    seed[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = seed[0]
    word = (word ^ word >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ word >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return word ^ word >> np.uint64(31)


@compiled
def random_below(seed: Words, count: int) -> Any:
    return np.int64(random_word(seed) >> np.uint64(33)) * count >> 31


@compiled
def bit(index: int) -> np.uint64:
    """The word with just the bit of this index, taken modulo 64."""
    return ONE << np.uint64(index & 63)
