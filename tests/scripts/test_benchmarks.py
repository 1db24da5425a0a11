"""The benchmarks run, and judge rightly. What they measure is not tested."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import revsat
from revsat.logic.bits import NONE
from scripts.benchmarks import large
from scripts.benchmarks import reference as benchmark_reference
from scripts.common.experiment import rows_of

ROOT = Path(__file__).parents[2]


def table_of(script, *arguments):
    command = [sys.executable, "-m", f"scripts.benchmarks.{script}", "--quick", *arguments]
    lines = subprocess.check_output(command, text=True, cwd=ROOT).splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines if line]


def test_the_tools_stand_side_by_side():
    rows = {row[1]: row for row in table_of("side_by_side", "--time-limit", "1")[2:]}
    assert rows["revsat"][3] == rows["decomposition"][3] == "0"
    assert int(rows["revsat"][4]) <= int(rows["decomposition"][2])


def test_the_published_sizes_are_met(corpus, tmp_path):
    rows = table_of("reference", "published", "--results", tmp_path)[2:]
    assert rows and all(row[2] == row[3] for row in rows)


def test_a_row_as_built_is_measured(corpus, tmp_path):
    rows, totals, *_ = large.as_built(large.Bench(tmp_path / "large.jsonl", "arb8", 0))
    assert [cell.strip() for cell in rows.splitlines()[2].split("|")[2:6]] == ["both", *"330"]
    assert "1.00" in totals


def test_the_hard_rows_are_summed_by_half():
    def bench(jobs):
        halves = [row["half"] for row in rows_of("hard")]
        found = {"bound": 2, "undecided": 0, "minimal": False, "MiB": 1}
        sizes = [{"size": 2 if half == "tune" else 8} for half in halves]
        return [job | found | size for job, size in zip(jobs, sizes, strict=True)]

    _, totals = large.hard(bench)
    cells = [[cell.strip() for cell in line.split("|")[2:5]] for line in totals.splitlines()]
    assert cells[0] == ["tune", "report", "all"]
    assert cells[5] == ["1.00", "4.00", f"{4 ** (10 / 22):.2f}"]


@pytest.mark.parametrize(
    ("change", "worse"),
    [({}, False), ({"size": 6}, True), ({"bound": 3}, True), ({"undecided": 1}, True)],
)
def test_a_row_that_got_worse_is_noticed(change, worse):
    row = {"size": "5", "lower_bound": "4", "undecided": "0"}
    assert large.worse({"size": 5, "bound": 4, "undecided": 0} | change, row) == worse


def test_a_missed_fault_contradicts_a_run_and_an_undecided_one_does_not():
    circuit = revsat.load(ROOT / "specs/circuits/full-adder.real")
    result = revsat.minimize(circuit, hold_constants=True)
    whole = revsat.check(circuit, result.vectors, hold_constants=True)
    short = revsat.check(circuit, result.vectors[1:], hold_constants=True)

    def out_of_time(coverage):
        record = coverage._record
        left = record.undetected.only(
            np.append(record.undetected.indices, record.untestable.indices)
        )
        record = replace(record, undetected=left, undecided=left, untestable=left.only(NONE))
        return replace(coverage, _record=record, undecided=len(left))

    assert result.untestable and not out_of_time(whole).complete
    assert not large.contradicts(whole, result) and large.contradicts(short, result)
    assert not large.contradicts(out_of_time(whole), result)
    assert large.contradicts(out_of_time(short), result)


def test_the_generated_multiplier_multiplies():
    def bits(*numbers):
        return "".join(f"{number:08b}"[::-1] for number in numbers)

    # The example of FIPS 197, section 4.2, whose field has this polynomial.
    assert large.multiplier(8).run([bits(0x57, 0x83, 0)]) == [bits(0x57, 0x83, 0xC1)]


@pytest.mark.parametrize(
    ("change", "contradicts"),
    [({}, False), ({"complete": False}, True), ({"found": 2}, True), ({"bound": 6}, True)],
)
def test_a_result_that_contradicts_the_table_is_noticed(change, contradicts):
    row = {"lower_bound": "3", "size": "5", "complete": True, "found": 4, "bound": 4}
    assert benchmark_reference.contradicts(row | change) == contradicts
