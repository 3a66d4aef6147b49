"""A handout runs as its chapter does, because no cell that it keeps uses the work of one that it drops.

nbval runs each chapter in an empty folder, and then the changes that it suggests; see conftest.py.
"""

import ast
import dis
from types import CodeType

import pytest

from book._tools import exercises, suggestions
from book._tools.stored import tagged
from tests.book.chapters import each_chapter, read

MUTATORS = {"add", "append", "clear", "extend", "insert", "pop", "remove", "setdefault", "sort", "update"}


def borrowed(cells):
    """Return the names that a kept cell reads when a dropped cell was the last to bind or change them.

    `cells` holds pairs of a source and whether the handout keeps it.
    """
    spoiled, uses, found = set(), {}, set()

    def needs(names):
        more = names.union(*(uses.get(name, ()) for name in names))
        return names if more == names else needs(more)

    for source, kept in cells:
        for statement in ast.parse(source).body:
            code = compile(ast.Module([statement], []), "cell", "exec")
            # A function reads its globals when it is called, and not where it is defined.
            is_function = isinstance(statement, ast.FunctionDef)
            defers = is_function or any(isinstance(node, ast.Lambda) for node in ast.walk(statement))
            for step in dis.get_instructions(code):
                reads = {step.argval} if step.opname == "LOAD_NAME" else set()
                if isinstance(step.argval, CodeType) and not is_function:
                    reads = inner_reads(step.argval)
                if kept:
                    found |= needs(reads) & spoiled
                if step.opname in ("STORE_NAME", "DELETE_NAME"):
                    uses[step.argval] = inner_reads(code) if defers else set()
                    spoiled = spoiled - {step.argval} if kept else spoiled | {step.argval}
            if not kept:
                spoiled |= changed_in_place(statement)
    return found


def inner_reads(code):
    names = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    return names.union(*(inner_reads(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def changed_in_place(statement):
    targets = [
        node
        for node in ast.walk(statement)
        if isinstance(node, ast.Subscript | ast.Attribute)
        and (not isinstance(node.ctx, ast.Load) or getattr(node, "attr", "") in MUTATORS)
    ]
    return {target.value.id for target in targets if isinstance(target.value, ast.Name)}


@pytest.mark.parametrize(
    ("before", "dropped", "after", "expected"),
    [
        ("", "a = 1", "print(a)", {"a"}),
        ("", "import math", "math.pi", {"math"}),
        ("a = 1", "a = 2", "b = [a for _ in 'xy']", {"a"}),
        ("a = 1", "a += 1", "a = a + 1", {"a"}),
        ("a = []", "a.append(1)", "a[0]", {"a"}),
        ("a = {}", "a['key'] = 1", "a['key']", {"a"}),
        ("def f(): return a\ndef g(): return f()", "a = 1", "g()", {"a"}),
        ("f = lambda: a", "a = 1", "f()", {"a"}),
        ("a = 1", "b = a", "print(a)", set()),
        ("", "a = 1", "for a in 'xy': print(a)", set()),
        ("def f(a): return a", "a = 1", "f(2)", set()),
    ],
)
def test_the_use_of_a_dropped_cell_is_seen(before, dropped, after, expected):
    assert borrowed([(before, True), (dropped, False), (after, True)]) == expected


@each_chapter
def test_a_handout_needs_nothing_that_it_drops(path):
    chapter, handout = read(path), read(path)
    exercises.make_handout(handout)
    cells = [
        (cell.source, not tagged(cell, "verdict", "solution"))
        for cell in chapter.cells
        if cell.cell_type == "code"
    ]
    code = [cell.source for cell in handout.cells if cell.cell_type == "code"]
    assert [source for source in code if source != "# Your work"] == [
        source for source, kept in cells if kept
    ]
    # A reader who has run everything goes back to the parameters.
    again = next(iter(suggestions.trials(chapter).values()))
    assert borrowed(cells + [(source, True) for source in again]) == set()


@each_chapter
def test_a_chapter_suggests_changes_to_which_its_example_responds(path):
    trials = suggestions.trials(read(path))
    assert trials
    for parameters, *example in trials.values():
        assert parameters.startswith("# Parameters to change") and example


def test_a_change_reaches_the_cells_that_use_it_at_second_hand():
    cells = ["b = a", "c = 2", "def f(): return b", "f()", "b = 3\nprint(b)", "print(c)"]
    assert suggestions.reach("a = 1", cells) == 4
