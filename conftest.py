"""Settings shared by the unit tests, the doctests and nbval.

One run of a chapter under nbval serves three ends: its outputs are compared, its suggested changes are
tried in the same kernel, and the build gets its outputs. The book's tools are imported only for a chapter,
since the library's own tests run without them.
"""

import os
import re
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import matplotlib
import pytest

matplotlib.use("Agg")

ROOT = Path(__file__).parent


def pytest_collectstart(collector: Any) -> None:
    # A slider's HTML embeds images, whose bytes vary between machines. Its data summary is compared.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector: Any) -> Generator[None, Any, Any]:
    """Follow the cells of a chapter with those that try each change that it suggests."""
    report = yield
    if hasattr(collector, "nb") and collector.path.parent == ROOT / "notebooks" and report.result:
        import nbval.kernel
        from nbformat.v4 import new_code_cell

        from book._tools import kernels, suggestions

        nbval.kernel.KernelManager = kernels.manager  # nbval has no setting for a kernel's address
        cells = report.result
        collector.length = len(cells)
        for change, sources in suggestions.trials(collector.nb).items():
            for number, source in enumerate(sources):
                # nbval runs a cell that has no stored output, and compares nothing.
                made = {"cell": new_code_cell(source), "cell_num": len(cells), "options": cells[0].options}
                cells.append(type(cells[0]).from_parent(collector, name=f"{change}, cell {number}", **made))
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Generator[None, None, None]:
    """Run a chapter in an empty folder, as a reader's copy would run, and keep it if it passes whole."""
    chapter = item.parent
    if not hasattr(item, "cell_num") or not hasattr(chapter, "length"):
        return (yield)
    from book._tools import runner

    if item.cell_num == 0:
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        chapter.addfinalizer(folder.cleanup)
        chapter.kernel.kc.execute(f"__import__('os').chdir({folder.name!r})", silent=True)
        chapter.runs, chapter.passed, chapter.folder = runner.Runs(ROOT), [], folder.name
    yield
    if not hasattr(chapter, "passed"):
        return
    assert not os.listdir(chapter.folder), "the chapter leaves a file in the reader's folder"
    for output in item.test_outputs:
        text = output.get("text", "") + output.get("data", {}).get("text/markdown", "")
        assert output.get("name") != "stderr" and not re.search(r"\bnan\b", text), text
    if item.cell_num < chapter.length:
        chapter.passed.append(item.test_outputs)
        chapter.runs.adopt(item.path.name, chapter.nb, chapter.passed)
