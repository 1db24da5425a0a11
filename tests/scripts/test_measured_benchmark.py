import sys

from scripts.benchmarks import measured


def test_random_shots_miss_what_two_vectors_catch(corpus, monkeypatch, capsys):
    options = ["increment256", "--deletions", "20", "--confidence", "0.999999"]
    monkeypatch.setattr(sys, "argv", ["measured", *options])
    assert measured.main() == 0
    headings, _, cells = (line.split("|") for line in capsys.readouterr().out.splitlines())
    row = dict(zip(map(str.strip, headings), map(str.strip, cells), strict=True))
    assert (row["vectors"], row["misses"], row["unnoticed"]) == ("2", "0", "0 of 20")
    assert int(row["random misses"]) > 230
    assert int(row["random unnoticed"].split()[0]) > 15
