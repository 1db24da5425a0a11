import pytest

from scripts.common import experiment

JOBS = [{"n": n} for n in range(4)]


def test_an_interrupted_run_resumes_even_after_half_a_line(tmp_path):
    path, calls = tmp_path / "new" / "squares.jsonl", []

    def square(n):
        calls.append(n)
        if calls == [0, 1, 2]:
            raise KeyboardInterrupt
        return {"square": n * n}

    with pytest.raises(KeyboardInterrupt):
        experiment.measured(path, JOBS, square)
    path.write_text(path.read_text() + '[{"n": 2}, {"squ')
    expected = [{"n": n, "square": n * n} for n in range(4)]
    assert experiment.measured(path, JOBS, square) == expected
    assert experiment.measured(path, JOBS[1:], square) == expected[1:]
    assert calls == [0, 1, 2, 2, 3]


def test_a_foreign_file_gets_one_message_and_is_left_alone(tmp_path, capsys):
    path = tmp_path / "notes.jsonl"
    path.write_text("my notes\nand more")
    with pytest.raises(SystemExit, match="2"):
        experiment.run(lambda: experiment.measured(path, JOBS, dict))
    assert capsys.readouterr().err.endswith("move the file\n")
    assert path.read_text() == "my notes\nand more"


def test_a_table_has_words_on_the_left_and_numbers_on_the_right():
    assert experiment.table(["Name", "Size"], [["a", 5]]).splitlines() == [
        "| Name | Size |",
        "| ---- | ---: |",
        "| a    |    5 |",
    ]


def test_the_corpus_is_optional_but_a_wrong_one_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("REVSAT_CORPUS", "")
    assert experiment.corpus() is None
    monkeypatch.setenv("REVSAT_CORPUS", str(tmp_path))
    assert experiment.corpus() == tmp_path
    monkeypatch.setenv("REVSAT_CORPUS", str(tmp_path / "absent"))
    with pytest.raises(SystemExit, match="2"):
        experiment.run(experiment.corpus)
    assert "REVSAT_CORPUS must name" in capsys.readouterr().err
