"""NCT and U circuits that give a wire one value under any set of up to half of all vectors."""

from collections.abc import Iterator, Sequence

from revsat.circuit import Toffoli


def gathering(library: str, wires: int, vectors: Sequence[str]) -> Iterator[Toffoli]:
    """Gates that clear the last wire in each of at most 2^(n-1) vectors.

    Each stray, a vector with a 1 there, is given a place that is free among those with a 0. NOT
    gates move the place to 1..10, CNOT gates from the last wire move the stray to 1..11, and a
    fixed cascade takes it across. Nothing is undone: the two masks say how the sides have moved.
    """
    last = wires - 1
    taken, strays = ({int(v[-2::-1], 2) for v in vectors if v[-1] == side} for side in "01")
    if len(strays) > len(taken):
        yield Toffoli((), last)
        taken, strays = strays, taken
    places = (place for place in range(1 << last) if place not in taken)
    cascade = [Toffoli(tuple(range(last)), last)] if library == "U" else _three_cycle(wires)
    flipped = shifted = 0
    while strays:
        stray, place = strays.pop(), next(places)
        flip, shift = place ^ (1 << last) - 1, place ^ stray
        yield from (Toffoli((), wire) for wire in ones(flip ^ flipped))
        yield from (Toffoli((last,), wire) for wire in ones(shift ^ shifted))
        yield from cascade
        flipped, shifted = flip, shift
        if library == "NCT" and stray ^ 1 in strays:  # the cycle moved it to where the stray was
            strays ^= {stray, stray ^ 1}


def _three_cycle(wires: int) -> list[Toffoli]:
    """NCT gates for 11..11 -> 11..10 -> 01..11 -> 11..11, which move no other vector.

    A lone exchange is odd, and so beyond NCT. This cycle is the commutator of two exchanges that
    each heed half of the middle wires, which leaves the other half to be borrowed.
    """
    last = wires - 1
    upper, lower = range(1, wires // 2), range(wires // 2, last)
    return (_many_controls([last, *upper], 0, lower) + _many_controls([0, *lower], last, upper)) * 2


def _many_controls(controls: Sequence[int], target: int, spare: Sequence[int]) -> list[Toffoli]:
    """A gate of m controls from Toffolis, borrowing m - 2 wires (Barenco et al., Lemma 7.2)."""
    if len(controls) <= 2:
        return [Toffoli(tuple(controls), target)]
    chain = [*spare[: len(controls) - 2], target]
    foot = Toffoli(tuple(controls[:2]), chain[0])
    rungs = [Toffoli((wire, chain[i]), chain[i + 1]) for i, wire in enumerate(controls[2:])]
    return [gate for part in (rungs, rungs[:-1]) for gate in (*reversed(part), foot, *part)]


def ones(mask: int) -> list[int]:
    return [wire for wire in range(mask.bit_length()) if mask >> wire & 1]
