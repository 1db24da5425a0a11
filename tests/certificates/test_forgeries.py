"""Generated certificates for tiny circuits: none passes whose claims brute force denies.

A forger here has a real solver, and so finds a DRAT proof of any formula that is wrongly built.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import revsat
from revsat.certificates.making.refuting import decided
from revsat.certificates.verifier import bounds, choices, classes, drat, formulas, lists
from revsat.certificates.verifier import document as d
from revsat.certificates.verifier.completeness import fingerprint
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.certificates.verifier.verdict import judged
from revsat.faults.injection import faulty_output
from tests.certificates.certificate_tools import ROUNDS, finished, proved
from tests.oracle import MODELS, Oracle, _can_hit


def tiny_circuit(random):
    width, gates = random.choice([2, 3, 3, 4]), []
    for _ in range(random.randint(1, 4)):
        a, *others = wires = random.sample(range(width), random.randint(1, min(width, 3)))
        negative = [wire for wire in others if random.random() < 0.3]
        kinds = [revsat.Toffoli(others, a, negative)] * 3
        if others:
            kinds.append(revsat.Fredkin(others[1:], (a, others[0])))
            kinds.append(revsat.TableGate(wires[:2], random.sample(range(4), 4)))
        if len(wires) == 3:
            kinds.append(revsat.Peres(*wires, random.random() < 0.5))
        gates.append(random.choice(kinds))
    constants = [random.choice([None, None, None, 0, 1]) for _ in range(width)]
    garbage = [random.random() < 0.4 for _ in range(width)]
    return revsat.Circuit("abcd"[:width], gates, constants=constants, garbage=garbage)


class Truth:
    """A drawn circuit, model and flags, with each fault injected under each allowed vector."""

    def __init__(self, random, model, locate):
        circuit, self.model = tiny_circuit(random), model
        if locate and model == "cell":
            circuit = replace(circuit, gates=circuit.gates[:1])
        self.flags = random.random() < 0.5, random.random() < 0.5
        subject, self.merged = Subject(circuit, [model], *self.flags, locate), random.random() < 0.4
        self.subject = subject = subject.merging() if self.merged else subject
        self.allowed = Oracle(circuit, "missing-gate", *self.flags).allowed
        self.good = self._answers([])
        self.answers = [self._answers([subject.fault(index)]) for index in range(subject.count)]
        self.untestable, self.alike = self.confusion(self.allowed)
        self.tests = {i: self._telling(self.good, own) for i, own in enumerate(self.answers)}
        for a, b in combinations(range(subject.count * locate), 2):
            self.tests[subject.pair(a, b)] = self._telling(self.answers[a], self.answers[b])

    def _answers(self, faults):
        outputs = {v: faulty_output(self.subject.circuit, faults, v) for v in self.allowed}
        seen = self.subject.observed
        return {
            vector: "".join(bit if wire in seen else "X" for wire, bit in enumerate(output))
            for vector, output in outputs.items()
        }

    def _telling(self, one, other):
        return frozenset(vector for vector in self.allowed if one[vector] != other[vector])

    def confusion(self, vectors):
        """The faults that these vectors miss, and the groups that they do not tell apart."""
        groups = defaultdict(list)
        for index, own in enumerate(self.answers):
            groups[tuple(own[vector] for vector in vectors)].append(index)
        missed = tuple(groups.pop(tuple(self.good[vector] for vector in vectors), ()))
        alike = tuple(tuple(group) for group in groups.values() if len(group) > 1)
        return missed, alike if self.subject.locate else None

    def minimum(self):
        needs = set(filter(None, self.tests.values()))
        return next(size for size in range(len(self.allowed) + 1) if _can_hit(needs, size))

    def certificate(self, vectors):
        """It calls untestable whatever the vectors miss, and alike whatever they confuse."""
        untestable, alike = self.confusion(vectors)
        return d.Certificate(
            *(fingerprint(self.subject), (self.model,), *self.flags, self.subject.count),
            *(tuple(vectors), tuple(self.good[vector] for vector in vectors), untestable),
            *((), 0, d.Clique(())),
            alike=alike,
            merged=self.merged,
        )


def refutation_of(formula):
    found = finished(decided(formula))
    return found if isinstance(found, str) else "0\n"


class Forger:
    def __init__(self, random, truth, bound, sees_garbage):
        self.random, self.truth, self.bound = random, truth, bound
        self.subject = truth.subject.fully_observed() if sees_garbage else truth.subject

    def faults(self, most=10):
        """Mostly the hardest, and now and then one twice or one that no vector detects."""
        tests, random = self.truth.tests, self.random
        some = [index for index in tests if tests[index] or random.random() < 0.02]
        some.sort(key=lambda index: len(tests[index]) + 3 * random.random())
        return (*some[:most], *some[: random.random() < 0.1])

    def rivals(self):
        """A true clique, filled up or cut down to the bound."""
        members, tests, faults = [], self.truth.tests, self.faults(60)
        for index in faults:
            if all(tests[index].isdisjoint(tests[other]) for other in members):
                members.append(index)
        members += self.random.choices(faults or [0], k=self.bound)
        return tuple(self.random.sample(members[: self.bound], self.bound))

    def clique(self):
        return d.Clique(self.rivals())

    def conflicts(self):
        faults = self.rivals()
        return d.Conflicts(faults, refutation_of(choices.together(self.subject, faults, 2)))

    def responses(self):
        return d.Responses()

    def pigeonhole(self):
        width = self.subject.circuit.width
        faults = range(self.random.randint(0, 1), width * (width - 1), self.random.randint(1, 3))
        return d.Pigeonhole(tuple(faults))

    def refutation(self):
        start = self.random.choice([0, 0, 1, 2])
        faults = tuple(index for index in self.faults() if self.subject.start(index) >= start)
        leading, stated = (
            self.random.randint(0, 6),
            formulas.conditions(self.subject, faults, start),
        )
        formula = formulas.suffices(stated, min(self.bound, 6) - 1, leading)
        return d.Refutation(faults, leading, start, refutation_of(formula))

    def table(self):
        random, free = self.random, self.subject.free
        wires = random.sample(free, len(free) - (random.random() < 0.2 < len(free)))
        stand_ins = list(range(1 << len(wires)))
        for _ in range(random.choice([0, 0, 1, 3])):
            stand_ins[random.randrange(len(stand_ins))] = random.choice(stand_ins)
        return self.faults(), tuple(wires), tuple(stand_ins)

    def enumeration(self):
        return d.Enumeration(*self.table())

    def branching(self):
        """Random weights, or else the best that are honest, with one leaf perhaps replaced."""
        random, table = self.random, self.table()

        def weights(rows):
            chosen = random.sample(range(rows), random.randint(0, rows))
            scale = random.randint(1, 4)
            return d.Sum(tuple(chosen), tuple(random.randint(0, 3) for _ in chosen), scale)

        def tree(depth):
            if not depth:
                return [weights(len(table[0]) + len(cuts))]
            return [random.randrange(len(set(table[2]))), *tree(depth - 1), *tree(depth - 1)]

        if random.random() < 0.3 and (faults := [i for i in table[0] if self.truth.tests[i]]):
            way, bound = random.choice(["tree", "cuts"]), max(self.bound - random.randint(0, 1), 1)
            if isinstance(proof := proved(way, self.subject, faults, bound), d.Branching):
                last = random.choice([proof.tree[-1], weights(len(proof.faults))])
                return replace(proof, tree=(*proof.tree[:-1], last))
        cuts = tuple(weights(len(table[0]) + rank) for rank in range(random.randint(0, 2)))
        return d.Branching(*table, cuts, tuple(tree(random.randint(0, 2))))


KINDS = ["clique", "conflicts", "responses", "pigeonhole", "refutation", "enumeration", "branching"]


@pytest.mark.parametrize("locate", [False, True], ids=["detecting", "locating"])
def test_no_accepted_bound_exceeds_the_minimum(locate, tried):
    random, accepted = Random(locate), Counter()
    for round in range(3 * ROUNDS // 2):
        truth = Truth(random, MODELS[round % len(MODELS)], locate)
        least, honest = truth.minimum(), truth.certificate(truth.allowed)
        assert judged(truth.subject.circuit, d.loads(d.dumps(honest))).valid
        honest = replace(honest, vectors=honest.vectors * 2)  # so that no bound is above the size
        for kind, bound in [(kind, b) for kind in KINDS for b in (least + 1, least + 1, least, 2)]:
            sees = random.random() < 0.25
            try:
                proof = getattr(Forger(random, truth, max(bound, 1), sees), kind)()
                forged = replace(honest, lower_bound=bound, proof=proof, bound_sees_garbage=sees)
                tried[f"false bounds by {kind}"] += bound > least
                lists.check_proof(truth.subject, proof)
                bounds.check_bound(truth.subject, forged, drat.check)
            except Refuted:
                continue
            assert bound <= least, (truth.subject.circuit.gates, forged)
            accepted[kind] += bound > 1
    assert set(+accepted) == set(KINDS) - ({"responses"} if not locate else set())


@pytest.mark.parametrize("locate", [False, True], ids=["detecting", "locating"])
def test_a_set_is_called_complete_just_if_it_is(locate, tried):
    random, outcomes = Random(locate), Counter()
    for round in range(2 * ROUNDS):
        truth = Truth(random, MODELS[round % len(MODELS)], locate)
        subject, vectors = truth.subject, random.sample(truth.allowed, len(truth.allowed))
        sizes = range(len(vectors) + 1)
        enough = next(k for k in sizes if truth.confusion(vectors[:k]) == truth.confusion(vectors))
        for size in {enough, max(enough - 1, 0)}:
            claims = truth.certificate(vectors[:size])
            faults = (*claims.untestable, *classes.alike_pairs(subject, claims.alike))
            formula = formulas.any_testable(formulas.conditions(subject, faults))
            direct = d.Untestability(faults, refutation_of(formula))
            chosen = d.Untestability(
                faults, refutation_of(choices.together(subject, faults, 1)), True
            )
            proofs = [(), (direct,), (chosen,)] if faults else [()]
            forgeries = [replace(claims, untestable_proofs=each) for each in proofs]
            if size < enough:  # what is missed may also go unmentioned
                forgeries.append(replace(claims, untestable=truth.untestable, alike=truth.alike))
                tried["false claims of completeness"] += len(forgeries)
            for forged in forgeries:
                found = judged(subject.circuit, forged)
                assert (found.valid, found.complete) == (size == enough,) * 2
                outcomes[found.valid] += 1
    assert len(outcomes) == 2


@pytest.mark.parametrize("locate", [False, True], ids=["detecting", "locating"])
def test_two_faults_conflict_in_the_formula_just_if_they_do_under_injection(locate):
    random = Random(2)
    for round in range(2 * ROUNDS):
        truth = Truth(random, MODELS[round % len(MODELS)], locate)
        for _ in range(3 * bool(truth.tests)):
            faults = random.choices(list(truth.tests), k=random.randint(2, 4))
            shared = any(truth.tests[a] & truth.tests[b] for a, b in combinations(faults, 2))
            answer = finished(decided(choices.together(truth.subject, faults, 2)))
            assert isinstance(answer, set if shared else str)
