"""Each model's record, and what a run says of itself."""

import logging

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import revsat
from revsat.faults.models.by_name import MODELS
from revsat.portfolio import selection

ADDER = "specs/circuits/adder.qasm"


@pytest.mark.filterwarnings("ignore::revsat.errors.Note")
@pytest.mark.parametrize("model", MODELS)
def test_the_formula_of_every_model_turns_satisfiable_at_the_minimum(model):
    result = revsat.minimize(ADDER, model, time_limit=60)
    assert result.minimal and result.faults == revsat.info(ADDER, model).faults[model]
    for size in len(result.vectors) - 1, len(result.vectors):
        formula = CNF(from_string=revsat.cnf(ADDER, size, model))
        with Solver(bootstrap_with=formula) as solver:
            assert solver.solve() == (size == len(result.vectors))


def failing(task, board, rng):
    yield 1 / 0


def test_the_log_has_the_figures_and_a_failed_workers_traceback(monkeypatch, caplog):
    monkeypatch.setattr(selection, "opening", lambda *_: [])
    monkeypatch.setattr(selection, "main_stage", lambda *_: [selection.Entry(failing, apart=True)])
    caplog.set_level(logging.INFO, "revsat")
    with pytest.warns(revsat.RevsatWarning, match="failing engine stopped"):
        result = revsat.minimize(revsat.random_circuit(8, 60), time_limit=60)
    assert "In the child process" in caplog.text and "yield 1 / 0" in caplog.text
    figures = ["[end]", str(len(result.vectors)), str(result.lower_bound), "0"]
    assert figures in [message.split()[1:] for message in caplog.messages]
