"""Run chapters side by side, and keep the outputs until anything that made them changes."""

import hashlib
import importlib.metadata
import os
import re
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from traitlets.config import Config

from book._tools import kernels, stored

_MOST_KERNELS = 8  # each takes about half a gigabyte


class ChapterError(Exception):
    """A cell raised an error or wrote to stderr."""


class _StartError(ChapterError):
    """The kernel failed before it ran a cell, so the fault is not the chapter's."""


def execute(notebook: NotebookNode, folder: Path, *, allow_stderr: bool = False) -> None:
    """Run every cell in a new kernel that starts in `folder`, or raise a ChapterError that names the cell."""
    try:
        _attempt(notebook, folder)
    except _StartError as error:
        print(f"{error}; trying once more\n", end="", flush=True)
        _attempt(notebook, folder)
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr" and not allow_stderr:
                raise ChapterError(f"{_place(notebook, index)} wrote to stderr:\n{output.text}")


def each(task: Callable[[Path], None], paths: Iterable[Path]) -> None:
    """Do a task for each chapter in parallel, with a line of progress each. Failures are raised together."""

    def attempt(path: Path) -> str:
        started, failure = time.perf_counter(), ""
        try:
            task(path)
        except ChapterError as error:
            failure = f"{path.name}, {error}"
        outcome = "FAILED after" if failure else "ran in"
        print(f"{path.stem}: {outcome} {time.perf_counter() - started:.0f} s\n", end="", flush=True)
        return failure

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS)) as pool:
        failures = [failure for failure in pool.map(attempt, paths) if failure]
    if failures:
        raise ChapterError("\n\n".join(failures))


class Runs:
    """The executed chapters of the project at `root`, kept in `folder`."""

    def __init__(self, root: Path, folder: Path | None = None) -> None:
        self.folder = folder or root / "_build" / "chapters"
        files = [root / "requirements.txt", *sorted((root / "mempkg").rglob("*.py"))]
        installed = sorted(f"{package.name} {package.version}" for package in _packages())
        sources = [f"{path.relative_to(root)}\n{path.read_text('utf-8')}" for path in files]
        self.environment = digest(sys.version, *installed, *sources)

    def update(self, paths: list[Path]) -> None:
        """Make the folder hold these chapters and no others, running those whose outputs may be stale."""
        for path in self.folder.glob("*.ipynb"):
            if path.name not in {chapter.name for chapter in paths}:
                path.unlink()
        each(self._run, [path for path in paths if not self._reuse(path)])

    def keep(self, name: str, notebook: NotebookNode) -> None:
        """Keep a chapter that has just run, whole and without a fault."""
        self.folder.mkdir(parents=True, exist_ok=True)
        notebook.metadata["made_from"] = self._fingerprint(notebook)
        partial = self.folder / f"{name}.partial"
        stored.write(notebook, partial)
        partial.replace(self.folder / name)

    def adopt(self, name: str, notebook: NotebookNode, outputs: list[list[dict]]) -> None:
        """Keep the outputs of another runner, once it has one list of them for every code cell."""
        if len(outputs) == len(_code(notebook)):
            for cell, made in zip(_code(notebook), outputs, strict=True):
                cell.outputs = nbformat.from_dict(made)
            self.keep(name, notebook)

    def _reuse(self, path: Path) -> bool:
        notebook, kept = stored.read(path), self.folder / path.name
        if not kept.exists():
            return False
        earlier = stored.read(kept)
        if earlier.metadata.get("made_from") != self._fingerprint(notebook):
            kept.unlink()
            return False
        for cell, ran in zip(_code(notebook), _code(earlier), strict=True):
            cell.outputs, cell.execution_count = ran.outputs, ran.execution_count
        if notebook.cells != earlier.cells:
            self.keep(path.name, notebook)
        print(f"{path.stem}: its code is unchanged", flush=True)
        return True

    def _run(self, path: Path) -> None:
        notebook = stored.read(path)
        execute(notebook, path.parent)
        self.keep(path.name, notebook)

    def _fingerprint(self, notebook: NotebookNode) -> str:
        return digest(self.environment, *(cell.source for cell in _code(notebook)))


def digest(*texts: str) -> str:
    """Return a hash of the texts."""
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def _attempt(notebook: NotebookNode, folder: Path) -> None:
    started: list[int] = []
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        config=Config(KernelManager=kernels.address()),
        timeout=600,
        # By default, an output that is four seconds late on a busy machine is dropped with a warning.
        iopub_timeout=60,
        raise_on_iopub_timeout=True,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
        extra_arguments=["--log-level=ERROR"],
        on_cell_execute=lambda cell, cell_index: started.append(cell_index),
    )
    try:
        client.create_kernel_manager()
        client.start_new_kernel()
        client.start_new_kernel_client()
    except RuntimeError as error:
        raise _StartError(f"the kernel did not start: {error}") from None
    try:
        client.execute()
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        trace = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        raise ChapterError(f"{_place(notebook, started[-1])}\n{trace}") from None


def _packages() -> set[importlib.metadata.Distribution]:
    # The project's own metadata shows up once or twice, depending on the working folder.
    return {package for package in importlib.metadata.distributions() if package.name != "mempkg"}


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _place(notebook: NotebookNode, index: int) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells[:index] if cell.cell_type == "markdown")
    headings = re.findall(r"^#+ (.+)$", prose, re.M)
    return f"cell {index + 1}" + (f' (under "{headings[-1]}")' if headings else "")
