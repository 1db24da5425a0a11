import shutil
import subprocess

import pytest


@pytest.fixture
def typeset(tmp_path):
    """Compiles LaTeX with one package, and gives the text on its pages."""

    def printed(body, package):
        if not all(map(shutil.which, ["pdflatex", "kpsewhich", "pdftotext"])):
            pytest.skip("pdflatex and pdftotext are not on the PATH")
        if subprocess.run(["kpsewhich", f"{package}.sty"], capture_output=True).returncode:
            pytest.skip(f"LaTeX lacks the package {package}")
        preamble = rf"\documentclass{{article}}\usepackage{{{package}}}\begin{{document}}"
        (tmp_path / "paper.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert done.returncode == 0, done.stdout[-1000:]
        return subprocess.check_output(["pdftotext", tmp_path / "paper.pdf", "-"], text=True)

    return printed
