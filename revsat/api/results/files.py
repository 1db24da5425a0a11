"""A record as a test set or as a fault dictionary."""

import json

from revsat.api.plans.problems import problem_of
from revsat.api.plans.refusals import DICTIONARY, TESTBENCH, admit
from revsat.api.results.record import Record
from revsat.circuit import AnyCircuit
from revsat.formats import as_circuit, write_tests, write_text
from revsat.formats.files.reading import FilePath, extension
from revsat.formats.testsets import saving
from revsat.formats.testsets.saving import JSON, VERILOG
from revsat.plan import Plan


def admit_set(path: FilePath | None, circuit: AnyCircuit, plan: Plan) -> None:
    """Refuses a format that cannot hold a set of this plan."""
    if path is not None:
        admit(plan, *[TESTBENCH] * (extension(path) in VERILOG))
        saving.admit(path, circuit, hidden=plan.ignore_garbage, noise=plan.noise is not None)


def save_set(record: Record, path: FilePath) -> None:
    admit_set(path, record.circuit, record.plan)
    if extension(path) in JSON:
        write_text(path, json.dumps(record.to_json()) + "\n")
        return
    circuit, plan = record.circuit, record.plan
    title = f"{circuit.name}, {' and '.join(plan.models)} faults: {record.headline}"
    comments = [f"options: {plan.options}", title, *record.objections, *record.sequel]
    rows = record.vectors, record.responses
    write_tests(path, circuit, *rows, comments, record.shots, record.allowed_wrong)


def save_dictionary(record: Record, path: FilePath) -> None:
    from revsat.locating.dictionary import write_dictionary

    problem = problem_of(as_circuit(record.circuit, DICTIONARY), record.plan)
    write_dictionary(path, problem, record.vectors)
