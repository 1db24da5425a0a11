"""Checks revsat against itself, against brute force, and against ABC and Atalanta.

The status is 1 if anything disagrees. A tool that is not on the PATH is skipped, with a note.

    python -m scripts.experiments.cross_validate --quick
"""

import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import revsat
from revsat.circuit import Circuit, random_circuit
from revsat.errors import InputError
from revsat.formats import read_tests
from revsat.formats.circuits.loading import as_circuit
from scripts.common import experiment, peers

MODELS = ("stuck-at", "cell")
METHODS = ("auto", "greedy", "levels", "decompose")
EXAMPLES = Path(__file__).parents[2] / "specs" / "circuits"
SECONDS = 1.0  # for a lower bound; any that it finds must hold


class Comparison(NamedTuple):
    claim: str
    subject: str
    holds: bool
    detail: str


def equal(claim: str, circuit: Circuit, ours: object, theirs: object) -> Comparison:
    return Comparison(claim, circuit.name, ours == theirs, f"{ours} against {theirs}")


def brute_force_minimum(circuit: Circuit, model: str) -> int:
    """Tries every set, smallest first. A vector detects a fault if injecting it shows."""
    vectors = ["".join(bits) for bits in product("01", repeat=circuit.width)]
    good = circuit.run(vectors)
    detecting = set()
    for fault in revsat.list_faults(circuit, model):
        faulty = revsat.inject(circuit, [fault], vectors)
        detecting.add(frozenset(v for v, a, b in zip(vectors, good, faulty, strict=True) if a != b))
    return next(
        size
        for size in range(len(vectors) + 1)
        for chosen in combinations(vectors, size)
        if not any(each.isdisjoint(chosen) for each in detecting)
    )


def minima(circuit: Circuit) -> Iterator[Comparison]:
    for model in MODELS:
        least = brute_force_minimum(circuit, model)
        for method in ("sat", "ilp"):
            result = revsat.minimize(circuit, model, method=method, time_limit=600, jobs=1)
            found = len(result.vectors), result.lower_bound
            claim = f"{method.upper()} proves the {model} minimum of brute force"
            yield equal(claim, circuit, found, (least, least))


def generators(circuit: Circuit, tools: Sequence[str], seed: int) -> Iterator[Comparison]:
    """Every generator's set against our best lower bound, and each tool's account against ours."""
    for model in MODELS:
        solve = partial(revsat.minimize, circuit, model, time_limit=SECONDS, seed=seed, jobs=1)
        results = {method: solve(method=method) for method in METHODS}
        bound = max(result.lower_bound for result in results.values())
        sets: dict[str, Sequence[str]] = {name: each.vectors for name, each in results.items()}
        for tool in tools if model == "stuck-at" else ():
            answer = peers.abc(circuit) if tool == "abc" else peers.atalanta(circuit, seed)
            sets[tool] = answer.vectors
            yield from accounts(circuit, tool, answer)
        for name, vectors in sets.items():
            yield from above_bound(circuit, model, name, vectors, bound)


def above_bound(
    circuit: Circuit, model: str, name: str, vectors: Sequence[str], bound: int
) -> Iterator[Comparison]:
    if revsat.check(circuit, vectors, model).complete:
        detail = f"{name} has {len(vectors)} {model} vectors, and the bound is {bound}"
        claim = "No complete set is below our lower bound"
        yield Comparison(claim, circuit.name, len(vectors) >= bound, detail)


def accounts(circuit: Circuit, tool: str, answer: peers.Answer) -> Iterator[Comparison]:
    name = "ABC" if tool == "abc" else "Atalanta"
    ours = tuple(revsat.check(circuit, answer.vectors).responses)
    yield equal(f"{name}'s fault-free responses are ours", circuit, ours, answer.responses)
    if tool == "abc":  # two vectors leave many faults, where the whole set mostly leaves none
        counts = {v: peers.abc_missed(circuit, v) for v in (answer.vectors, answer.vectors[:2])}
    else:
        counts = {answer.vectors: -1 if answer.missed is None else answer.missed}
    for vectors, missed in counts.items():
        yield equal(f"{name}'s coverage is ours", circuit, missed_nets(circuit, vectors), missed)


def missed_nets(circuit: Circuit, vectors: Sequence[str]) -> int:
    """Our missed faults as the tools count them: the pins that one value reaches are one net."""
    written = [{part.target for part in gate.toffolis()} for gate in circuit.gates]
    nets = set()
    for fault in revsat.check(circuit, vectors).missed:
        (wire,), value = fault.wires, fault.name[-1]
        writer = next((g for g in reversed(range(fault.start)) if wire in written[g]), None)
        nets.add((writer, wire, value))
    return len(nets)


def recorded(patterns: Path) -> Iterator[Comparison]:
    """A pattern file that Atalanta wrote, against the table of what it misses."""
    corpus, name = patterns.parents[1], f"{patterns.stem}.real"
    missed = {row["circuit"]: int(row["missed"]) for row in experiment.rows_of("atalanta")}
    circuit = as_circuit(corpus / ("random" if name.startswith("nct-") else "revlib") / name)
    tests = read_tests(patterns, circuit)
    found = revsat.check(circuit, tests.vectors)
    yield equal("Recorded responses are ours", circuit, tuple(found.responses), tests.responses)
    yield equal("Recorded misses are ours", circuit, len(found.undetected), missed[name])
    bound = revsat.minimize(circuit, time_limit=SECONDS, jobs=1).lower_bound
    yield from above_bound(circuit, "stuck-at", patterns.name, tests.vectors, bound)


def planned(
    count: int, seed: int, tools: Sequence[str], corpus: Path | None
) -> Iterator[Callable[[], Iterator[Comparison]]]:
    rng = random.Random(seed)

    def drawn(wires: range, gates: range) -> Circuit:
        return random_circuit(rng.choice(wires), rng.choice(gates), rng.randrange(10**6))

    examples = [as_circuit(path) for path in sorted(EXAMPLES.glob("*.real"))]
    for _ in range(4 * count):
        yield partial(minima, drawn(range(1, 5), range(21)))
    for circuit in [*examples, *(drawn(range(3, 13), range(1, 61)) for _ in range(count))]:
        yield partial(generators, circuit, tools, seed)
    if corpus is not None:
        files = sorted(corpus.resolve().glob("atalanta/*.test"))
        if not files:
            raise InputError("it has no atalanta/*.test; name the corpus's own folder", str(corpus))
        yield from (partial(recorded, patterns) for patterns in files)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = experiment.parser(__doc__, quick="few random circuits", resumes=False)
    parser.add_argument(
        "--corpus",
        type=Path,
        metavar="FOLDER",
        help="public circuits with Atalanta's recorded patterns (default $REVSAT_CORPUS)",
    )
    options = parser.parse_args(arguments)
    corpus = options.corpus or experiment.corpus()
    tools = [tool for tool in peers.PROGRAMS if peers.available(tool)]
    for tool in sorted(peers.PROGRAMS.keys() - tools):
        print(f"Skipping {peers.PROGRAMS[tool]}: it is not on the PATH.", file=sys.stderr)
    if corpus is None:
        print("Skipping Atalanta's recorded patterns: REVSAT_CORPUS is not set.", file=sys.stderr)

    plan = list(planned(2 if options.quick else 25, options.seed, tools, corpus))
    made = [each for step in experiment.progress(plan, "cross-validation") for each in step()]
    failed = [each for each in made if not each.holds]
    counts, failures = (Counter(each.claim for each in some) for some in (made, failed))
    rows = [[claim, count, failures[claim]] for claim, count in counts.items()]
    print(experiment.table(["Claim", "Compared", "Failed"], rows))
    for each in failed:
        print(f"{each.subject}: {each.claim}? No: {each.detail}")
    return 1 if failed else 0


if __name__ == "__main__":
    experiment.run(main)
