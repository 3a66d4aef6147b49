"""The guards on the notebooks can fail."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from book._tools import check_pdf, launch, refresh, runner, stored
from tests.book.chapters import ROOT

SETUP = """
import matplotlib.pyplot as plt
import numpy as np
from mempkg import notebook, plotting
notebook.start()
x = np.linspace(0, 2, 50)
def draw(power):
    figure, axes = plt.subplots()
    axes.plot(x, x**power)
    return figure
"""
FIGURES = [
    "plotting.show(draw(2.00), caption='A curve.', alt='A parabola.')",
    "plotting.slider(lambda n: draw(n * 2.00), [1, 2], label='n', caption='Curves.', alt='Powers.')",
    "draw(2.00)\nplt.show()",
]


OTHER_OUTPUTS = """
import sympy as sp
a, b = sp.symbols("a b")
notebook.result("(a - b)*(a + b)", a**2 - b**2, left="y", number="1.1", name="A result")
notebook.table(["a"], [[a + b]])
with notebook.checks():
    notebook.Claims("deadend").equation("Eq. 1", "It", printed=a + b, derived=b + a)
print("text")
a + b
"""


def test_a_refresh_gives_the_same_bytes_each_time_and_nbval_fails_on_a_changed_curve(tmp_path):
    path = tmp_path / "curves.ipynb"
    shutil.copy(ROOT / "conftest.py", tmp_path)
    cells = [new_code_cell(source) for source in [SETUP, OTHER_OUTPUTS, *FIGURES]]
    stored.write(new_notebook(cells=cells), path)
    refresh.refresh(path)
    first = path.read_bytes()
    refresh.refresh(path)
    assert path.read_bytes() == first

    (tmp_path / "changed.ipynb").write_bytes(first.replace(b"2.00)", b"2.01)"))
    command = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "3 failed, 7 passed" in report and report.count("FAILED changed.ipynb") == 3


def test_a_failed_refresh_leaves_the_notebook_alone(tmp_path):
    path = tmp_path / "broken.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("1 / 0")]), path)
    before = path.read_bytes()
    with pytest.raises(runner.ChapterError):
        refresh.refresh(path)
    assert path.read_bytes() == before


def test_launch_buttons_come_only_from_the_workflow():
    assert launch.theme_options({}) == {"launch_buttons": {}}
    assert "OWNER/REPO" in launch.install_note({})
    workflow = {
        "GITHUB_SERVER_URL": "https://example.org",
        "GITHUB_REPOSITORY": "a/b",
        "GITHUB_REF_NAME": "c",
    }
    options = launch.theme_options(workflow)
    assert (options["repository_url"], options["repository_branch"]) == ("https://example.org/a/b", "c")
    assert {"binderhub_url", "colab_url"} <= options["launch_buttons"].keys()
    assert "git+https://example.org/a/b@c" in launch.install_note(workflow)


@pytest.mark.parametrize(
    ("line", "faults"),
    [
        ("LaTeX Warning: Hyper reference `a:b' on page 3 undefined on input line 9.", 1),
        ("Missing character: There is no x in font FreeSerif!", 1),
        (r"Overfull \hbox (80.1pt too wide) detected at line 12", 1),
        (r"Overfull \hbox (1.1pt too wide) in paragraph at lines 1--2", 0),
    ],
)
def test_the_pdf_check_reads_the_log(line, faults):
    assert len(check_pdf.problems(f"This is XeTeX\n{line}\n")) == faults
