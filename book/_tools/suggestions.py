"""The changes that a chapter's parameters cell suggests, as cells to run after the chapter."""

import ast
import re

from nbformat import NotebookNode

from book._tools.stored import tagged

SUGGESTION = re.compile(r"^(\w+) = .*# try: (.+)$", re.MULTILINE)


def trials(notebook: NotebookNode) -> dict[str, list[str]]:
    """Return, for each suggested change, the changed parameters and the cells that respond to them."""
    cells = [cell for cell in notebook.cells if not tagged(cell, "verdict", "solution")]
    starts = [index for index, cell in enumerate(cells) if tagged(cell, "parameters")]
    if not starts:
        return {}
    (start,) = starts
    (end,) = [index for index, cell in enumerate(cells) if re.search("^## Exercises$", cell.source, re.M)]
    parameters = cells[start].source
    example = [cell.source for cell in cells[start + 1 : end] if cell.cell_type == "code"]
    example = example[: reach(parameters, example)]
    changes = [
        f"{name} = {value!r}"
        for name, values in SUGGESTION.findall(parameters)
        for value in ast.literal_eval(f"[{values}]")
    ]
    return {change: [f"{parameters}\n{change}", *example] for change in changes}


def reach(parameters: str, sources: list[str]) -> int:
    """Return how many of the cells it takes to include the last that depends on the parameters."""
    changed, count = _names(parameters, ast.Store), 0
    for index, source in enumerate(sources, 1):
        own: set[str] = set()
        for statement in map(ast.unparse, ast.parse(source).body):
            # Names bound inside a loop or a comprehension are read there too, and count as reads.
            if (_names(statement, ast.Load) - own) & changed:
                changed, count = changed | _names(source, ast.Store), index
                break
            own |= _names(statement, ast.Store)
        else:
            changed -= own
    return count


def _names(source: str, context: type[ast.expr_context]) -> set[str]:
    nodes = list(ast.walk(ast.parse(source)))
    found = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, context)}
    functions = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    return found | functions if context is ast.Store else found
