"""The build runs only what has changed, and never shows a stale number. Tested on a book of two chapters."""

import json
import os
import re
import shutil
import subprocess
import sys

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from book._tools import runner, stored
from tests.book.chapters import ROOT

CHAPTER = """
from mempkg import notebook, probe
with notebook.checks():
    notebook.Claims("deadend").loosely("Eq. {number}", "It", word="about", printed="2", computed={value})
"""


class Book:
    def __init__(self, root):
        self.root = root
        for name in ("book/_tools", "book/_static", "mempkg"):
            shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("_config.yml", "requirements.txt", "book/references.bib", "conftest.py"):
            shutil.copy(ROOT / name, root / name)
        (root / "notebooks").mkdir()
        self.write("_toc.yml", "format: jb-book\nroot: report\nchapters:\n- glob: notebooks/*\n")
        self.write("report.md", "# Report\n\n<!-- generated: verdicts deadend -->\n")
        self.write("mempkg/probe.py", "VALUE = 2.01\n")
        self.chapter(1, "probe.VALUE")
        self.chapter(2, "2.02")

    def write(self, name, text):
        (self.root / name).write_text(text, "utf-8")

    def chapter(self, number, value, prose="Some prose."):
        code = new_code_cell(CHAPTER.format(number=number, value=value), metadata={"tags": ["verdict"]})
        notebook = new_notebook(cells=[new_markdown_cell(f"# Chapter {number}\n\n{prose}"), code])
        stored.normalize(notebook)
        stored.write(notebook, self.root / "notebooks" / f"0{number}_chapter.ipynb")

    def run(self, *command):
        environment = os.environ | {"PYTHONPATH": str(self.root)}
        done = subprocess.run(command, cwd=self.root, env=environment, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    def build(self):
        """Return the exit code, the chapters that ran, and all that was printed."""
        main = "from jupyter_book.cli.main import main; main()"
        code, text = self.run(sys.executable, "-c", main, "build", ".", "-W", "-n", "--keep-going", "-q")
        print(text)  # pytest shows it if the test fails
        return code, [number for number in (1, 2) if f"0{number}_chapter: ran in" in text], text

    def shows(self, value):
        """Return whether a chapter, the report and the ledger all show a value; they must agree."""
        html = self.root / "_build" / "html"
        chapters = "".join(path.read_text("utf-8") for path in html.glob("notebooks/*.html"))
        pages = [
            f"Computed: {value}" in text for text in (chapters, (html / "report.html").read_text("utf-8"))
        ]
        listed = any(
            record["computed"] == value for record in json.loads((html / "claims.json").read_bytes())
        )
        assert pages == [listed, listed]
        return listed


def test_only_what_changed_runs_and_nothing_goes_stale(tmp_path):
    book = Book(tmp_path)
    assert book.build()[:2] == (0, [1, 2])
    assert book.shows("2.01") and book.shows("2.02")

    book.chapter(1, "probe.VALUE", prose="Another sentence.")
    book.chapter(2, "2.03")
    assert book.build()[:2] == (0, [2])
    assert "Another sentence." in (tmp_path / "_build/html/notebooks/01_chapter.html").read_text("utf-8")
    assert book.shows("2.03") and not book.shows("2.02")

    book.write("mempkg/probe.py", "VALUE = 2.04\n")
    assert book.build()[:2] == (0, [1, 2])
    assert book.shows("2.04") and not book.shows("2.01")

    book.chapter(2, "1 / 0")
    for _ in range(2):
        code, _, text = book.build()
        assert code and '02_chapter.ipynb, cell 3 (under "Chapter 2")' in text and "ZeroDivisionError" in text

    # A fault that only Sphinx sees must also be reported twice.
    (tmp_path / "notebooks/02_chapter.ipynb").unlink()
    book.chapter(1, "probe.VALUE", prose="See Figure 1.9.")
    for _ in range(2):
        code, ran, text = book.build()
        assert code and not ran and "figure-1-9" in text
    assert "2.03" not in (tmp_path / "_build/html/report.html").read_text("utf-8")


def test_the_pins_are_part_of_what_a_chapter_is_made_from(tmp_path):
    book = Book(tmp_path)
    before = runner.Runs(tmp_path).environment
    assert runner.Runs(tmp_path).environment == before
    book.write("requirements.txt", "numpy==1.0\n")
    assert runner.Runs(tmp_path).environment != before


TRIED = """# Parameters to change
x = 1  # try: 2, 0, -1, 3, 4
"""
EXAMPLE = """import ipykernel, math, os, warnings
assert not os.listdir()
assert ipykernel.get_connection_info(unpack=True)["transport"] == ("ipc" if os.name == "posix" else "tcp")
print(1 / x, math.nan if x < 0 else "")
if x == 3:
    warnings.warn("too fast")
if x == 4:
    open("left.txt", "w").close()"""


def test_nbval_tries_the_suggestions_and_hands_the_build_only_the_chapters_that_pass(tmp_path):
    book = Book(tmp_path)
    book.chapter(2, "1 / 0")
    cells = [new_code_cell(TRIED, metadata={"tags": ["parameters"]}), new_code_cell(EXAMPLE)]
    tried = tmp_path / "notebooks" / "03_tried.ipynb"
    stored.write(new_notebook(cells=[*cells, new_markdown_cell("## Exercises")]), tried)

    code, text = book.run(sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks")
    failed = re.findall(r"^FAILED \S+::(Cell \d|x = -?\d)", text, re.M)
    assert code and failed == ["Cell 0", "x = 0", "x = -1", "x = 3", "x = 4"]
    kept = sorted(path.name for path in (tmp_path / "_build" / "chapters").iterdir())
    assert kept == ["01_chapter.ipynb", "03_tried.ipynb"]

    tried.unlink()
    book.chapter(2, "2.02")
    assert book.build()[:2] == (0, [2])
    assert book.shows("2.01")
