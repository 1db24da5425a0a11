"""The statements that `prove` knows, in the paper's order. Listing them needs no solver."""

from collections.abc import Iterable
from dataclasses import dataclass

from revsat.errors import InputError

DEFAULT_WIRES = 3

# Every claim has a lane for each of the 2^n inputs, and few are decided anywhere near these limits.
MOST_WIRES = 6
MOST_GATES = 12


@dataclass(frozen=True)
class Statement:
    """The `module` of `propositions/` has a function of this name, which makes its claims.

    `gates` is its default scope: as many as Z3 settles in about a second.
    """

    name: str
    module: str
    gates: int
    text: str


# fmt: off
STATEMENTS = (
    Statement("gates", "definitions", 1,
              "Gates compute what their definitions say, and their inverses undo them."),
    Statement("levels", "definitions", 3,
              "A gate lies one level above its inputs, and a sub-circuit has the gates between "
              "two levels."),
    Statement("faults", "definitions", 1,
              "A stuck-at fault fixes one wire; a cell fault changes one answer of a gate."),
    Statement("controllability", "reversibility", 4,
              "Every state at every level comes from exactly one input."),
    Statement("observability", "reversibility", 4,
              "Any change to the state at any level changes the outputs."),
    Statement("proposition-1", "completeness", 3,
              "A set is complete for stuck-at faults just when it sets each wire at every level "
              "to 0 and to 1."),
    Statement("proposition-2", "completeness", 4,
              "A set that is complete for single stuck-at faults detects all multiple ones."),
    Statement("lemma-1", "lemmas", 3,
              "Each vector covers half of the stuck-at faults, and each fault is covered by half "
              "of the vectors."),
    Statement("subcircuit", "subcircuits", 2,
              "A circuit needs at least as many vectors as any of its sub-circuits."),
    Statement("concatenation", "subcircuits", 2,
              "A concatenation needs no more vectors than its parts need in all."),
    Statement("disjoint-wires", "subcircuits", 3,
              "Two circuits on disjoint wires need as many vectors as the more demanding one."),
    Statement("proposition-3a", "set_sizes", 3,
              "Any 2^(n-1) + 1 distinct vectors are complete for stuck-at faults."),
    Statement("proposition-3b", "set_sizes", 4,
              "The all-0 vector and its complement at each level, d + 2 vectors, are complete."),
    Statement("proposition-3c", "greedy_bounds", 2,
              "Some vector covers half of the open faults, so floor(log2(n + sum k)) + 2 suffice."),
    Statement("proposition-4", "libraries", 1,
              "A gate library has an (L,n)-complete set that is minimal for one of its circuits."),
    Statement("proposition-5a", "libraries", 4,
              "A (C,n)-complete set needs n + 1 vectors; all-0 and those of weight 1 are one."),
    Statement("proposition-5b", "libraries", 3,
              "A (U,n)-complete set needs 2^(n-1) + 1 vectors, and any will do."),
    Statement("proposition-5c", "libraries", 3,
              "An (NCT,n)-complete set needs 2^(n-1) + 1 vectors, and any will do."),
    Statement("proposition-6", "completeness", 3,
              "A set is complete for cell faults just when it shows each gate every pattern."),
    Statement("multiple-cells", "completeness", 2,
              "A set that is complete for single cell faults detects every multiple one whose "
              "last faulty gate is irreversible."),
    Statement("lemma-2", "lemmas", 2,
              "Each vector covers l cell faults, and each fault of a gate of k pins is covered "
              "by 2^(n-k) vectors."),
    Statement("proposition-7a", "set_sizes", 3,
              "Any 2^n - 2^(n-k) + 1 distinct vectors are complete for cell faults, where k is "
              "the size of the widest gate."),
    Statement("proposition-7b", "set_sizes", 2,
              "At most (sum 2^k) - l + 1 vectors are needed for cell faults."),
    Statement("proposition-7c", "greedy_bounds", 2,
              "At most the sum of ceil(2^k / i) vectors are needed for cell faults, where gate i "
              "is the i-th widest."),
    Statement("iterated-bound", "greedy_bounds", 2,
              "Some vector covers l - floor(sum of 2^-k over the covered faults) open cell "
              "faults, so the iterated bound holds."),
)
# fmt: on


def named(names: str | Iterable[str]) -> list[Statement]:
    """The statements of these names, or all. `proposition-3` stands for its three parts."""
    chosen: list[Statement] = []
    for name in [names] if isinstance(names, str) else names:
        wanted = str(name).lower()
        spellings = {wanted, *(wanted + part for part in "abc")}
        found = [statement for statement in STATEMENTS if statement.name in spellings]
        if not found:
            raise InputError(
                f"there is no statement {name!r:.80}; `revsat prove --list` names them all"
            )
        chosen += found
    return list(dict.fromkeys(chosen or STATEMENTS))
