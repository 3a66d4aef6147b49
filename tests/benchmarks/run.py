"""Run every benchmark in one process, print the ratios, and rewrite the book's figures.

With names of tables as arguments, such as ``solvers logs``, rewrite only those. With names of modules,
such as ``ro fiber``, run only those and write nothing.
"""

import importlib
import os
import platform
import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from tests.benchmarks.harness import ClosedForm, Race, Tradeoff, take_turns

HERE = Path(__file__).parent
RESULTS = HERE.parents[1] / "book" / "benchmarks"
MILLION = 10**6


def race_rows(race: Race) -> Iterator[list[str]]:
    runs = {"mempkg": race.ours, **race.baselines}
    times, results = take_turns(list(runs.values()), 15)
    seconds, errors = (dict(zip(runs, values, strict=True)) for values in (times, map(race.error, results)))
    for name, error in errors.items():
        if not error <= race.accuracy:
            sys.exit(f"{race.work}: {name} has error {error:.1e}, above {race.accuracy:g}")
    for name in race.baselines:
        ratio = seconds[name] / seconds["mempkg"]
        missed = race.target and ratio < race.target
        yield [
            race.work,
            name,
            f"{seconds['mempkg'] * 1e3:.3g}",
            f"{_power_of_ten(errors['mempkg'])} and {_power_of_ten(errors[name])}",
            f"**{_round(ratio)}{', missed' if missed else ''}**",
            f"{race.target:g}" if race.target else "–",
        ]


def closed_form_row(form: ClosedForm) -> list[str]:
    small, large = form.inputs(MILLION), form.inputs(10 * MILLION)
    (ours, bare), _ = take_turns([partial(run, **small) for run in (form.ours, form.bare)], 0.6)
    growth = take_turns([partial(form.ours, **large)], 0)[0][0] / ours
    memory = [_peak_bytes(partial(form.ours, **inputs)) for inputs in (small, large)]
    ratio = f"{ours / bare:.2f}" if ours <= 2 * bare else f"**{ours / bare:.2f}, missed**"
    return [f"`{form.name}`", f"{ours * 1e3:.3g}", ratio, f"{growth:.1f}", f"{memory[1] / memory[0]:.1f}"]


def notebook_row(timing: tuple[str, float, float]) -> list[str]:
    title, seconds, start = timing
    ratio = seconds / start
    return [title, f"{seconds:.1f}", f"{ratio:.1f}" if ratio <= 10 else f"**{ratio:.1f}, missed**"]


def scaling_row(timing: tuple[int, float, float]) -> list[str]:
    rows, seconds, peak = timing
    return [f"{rows:,}", f"{seconds:.3g}", f"{peak / 1e6:.3g}"]


def reading_row(timing: tuple[str, float, float]) -> list[str]:
    stamp, ours, theirs = timing
    ratio = ours / theirs
    return [f"`{stamp}`", f"{ours:.2g}", f"{ratio:.1f}" if ratio <= 5 else f"**{ratio:.1f}, missed**"]


# For each table: the function of a module that declares its items, its header, and an item's rows.
TABLES = {
    "solvers": (
        "races",
        ["Work", "Beside", "Our time (ms)", "Our error and theirs", "Times faster", "Target"],
        race_rows,
    ),
    "closed_forms": (
        "closed_forms",
        ["Function", "Time (ms)", "Ratio", "Time growth", "Memory growth"],
        lambda form: [closed_form_row(form)],
    ),
    "reading": ("reading", ["Timestamps", "Time (s)", "Against pandas"], lambda item: [reading_row(item)]),
    "logs": ("scaling", ["Rows", "Time (s)", "Peak memory (MB)"], lambda item: [scaling_row(item)]),
    "notebooks": (
        "notebooks",
        ["Chapter", "Time (s)", "Against starting its kernel"],
        lambda item: [notebook_row(item)],
    ),
}


def draw_tradeoffs(curves: list[Tradeoff], path: Path) -> None:
    import matplotlib.pyplot as plt

    from mempkg import plotting

    plotting.use_style()
    works = list(dict.fromkeys(curve.work for curve in curves))
    figure, panels = plt.subplots(len(works), figsize=(6.5, 2.7 * len(works)), sharex=True, squeeze=False)
    for axes, work in zip(panels[:, 0], works, strict=True):
        for curve, marker in zip((curve for curve in curves if curve.work == work), "os^Dv", strict=False):
            seconds, results = take_turns(curve.runs, 3)
            axes.loglog(seconds, list(map(curve.error, results)), marker=marker, label=curve.method)
        axes.set(title=work.replace("`", ""), ylabel="Relative error")
        axes.legend()
    panels[-1, 0].set_xlabel("CPU time (s)")
    figure.savefig(path, dpi=130, metadata={"Software": None})


def table(header: list[str], rows) -> str:
    """Print each row as it is measured, and return the whole as Markdown."""
    lines = []
    for part in ([header, ["---"] * len(header)], rows):
        for row in part:
            lines.append("| " + " | ".join(row) + " |")
            print(lines[-1], flush=True)
    print()
    return "\n".join(lines) + "\n"


def main(names: list[str]) -> None:
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        if os.environ.get(variable) != "1":
            sys.exit(f"set {variable}=1, or run make bench")
    chosen = [name for name in names if (HERE / f"bench_{name}.py").exists() and name not in TABLES]
    stems = [f"bench_{name}" for name in chosen] or sorted(path.stem for path in HERE.glob("bench_*.py"))
    modules = [importlib.import_module(f"tests.benchmarks.{stem}") for stem in stems]

    def declared(kind):
        return [item for module in modules for item in getattr(module, kind, list)()]

    if unknown := set(names) - {*chosen, *TABLES}:
        sys.exit(f"no table or module is named {', '.join(unknown)}")
    for name in [name for name in names if name in TABLES] or TABLES:
        kind, header, rows = TABLES[name]
        text = table(header, (row for item in declared(kind) for row in rows(item)))
        if not chosen:
            (RESULTS / f"{name}.md").write_text(text, encoding="utf-8")
    if not names:
        draw_tradeoffs(declared("tradeoffs"), RESULTS / "error_against_time.png")
        versions = f"Python {platform.python_version()}, NumPy {np.__version__} and SciPy {scipy.__version__}"
        machine = f"Measured on {_processor()}, {platform.system()}, {versions}.\n"
        (RESULTS / "machine.md").write_text(machine, encoding="utf-8")


def _peak_bytes(run) -> int:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"one core of {models[0] if models else platform.machine()}"


def _power_of_ten(error: float) -> str:
    digit, exponent = f"{error:.0e}".split("e")
    return rf"${digit}\times10^{{{int(exponent)}}}$"


def _round(ratio: float) -> str:
    return f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.1f}"


if __name__ == "__main__":
    main(sys.argv[1:])
