"""The manual's examples run, in the order of their page, and its links lead somewhere.

In a console block `...` stands for anything, and runs of spaces count as one. A row of bits
may have other values, as another version of a solver finds other vectors.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import COMMANDS, run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"(?ms)^```(python|console)\n(.*?)^```", page.read_text())


def plain(text):
    text = re.sub(r"(?m)(^|:)[01X ]+$", lambda row: re.sub("[01]", "b", row[0]), text)
    return re.sub(r" +", " ", text).strip()


def matches(shown, printed):
    shown, printed = plain(shown), plain(printed)
    pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
    return re.fullmatch(pattern, printed, re.DOTALL)


def run_session(session, capsys):
    for command, shown in re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |\Z)", session):
        command, _, redirected = command.partition(" > ")
        program, *arguments = shlex.split(command)
        assert program in ("revsat", "scripts/revsat")
        capsys.readouterr()
        assert run(arguments) != 2, command
        printed = capsys.readouterr().out
        if redirected:
            Path(redirected).write_text(printed)
        else:
            assert matches(shown, printed), f"$ {command}\n{printed}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    for folder in "circuits", "kickmix":
        shutil.copytree(ROOT / "specs" / folder, tmp_path / "specs" / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for language, text in examples(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        else:
            run_session(text, capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]


def test_every_command_and_public_name_is_in_the_manual():
    commands, python = ((ROOT / "docs" / name).read_text() for name in ("commands.md", "python.md"))
    assert [name for name in COMMANDS if f"| `{name}" not in commands] == []
    assert [name for name in revsat.__all__ if not re.search(rf"\b{name}\b", python)] == []
    assert all(getattr(revsat, name) for name in revsat.__all__)
