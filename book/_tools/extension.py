"""The Sphinx extension that joins the other tools to the build."""

import json
import os
import sys
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import ENV_PICKLE_FILENAME, Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from book._tools import (
    cell_outputs,
    launch,
    ledger,
    moved,
    numbering,
    page,
    print_edition,
    reference,
    runner,
    stored,
)
from book._tools.fit_math import fit_math
from book._tools.generated import Generator
from book._tools.print_outline import match_outline


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the handlers."""
    app.connect("config-inited", _configure)
    app.connect("env-get-outdated", _run_chapters)
    app.connect("autodoc-process-signature", reference.hide_private_fields)
    app.connect("source-read", _rewrite_source)
    app.connect("doctree-read", _finish_page)
    app.connect("doctree-resolved", match_outline)
    app.connect("doctree-resolved", print_edition.unfold)
    app.connect("doctree-resolved", fit_math)
    app.connect("build-finished", _finish_build)
    return {"parallel_read_safe": False, "parallel_write_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    config.html_theme_options.update(launch.theme_options(os.environ))


def _run_chapters(app: Sphinx, env: BuildEnvironment, *known: set[str]) -> list[str]:
    """Bring the chapters up to date, and return each page whose text is not the one last read."""
    root = Path(app.srcdir)
    chapters = sorted(name for name in env.found_docs if name.startswith("notebooks/"))
    runs = runner.Runs(root, _executed(app))
    try:
        runs.update([root / f"{name}.ipynb" for name in chapters])
    except runner.ChapterError as error:
        sys.exit(f"\n{error}")

    generator = Generator(root, runs.folder)
    app.sources = {
        name: generator.fill(Path(env.doc2path(name)).read_text("utf-8"))
        for name in env.found_docs - set(chapters)
    }
    kept = {name: (runs.folder / f"{Path(name).name}.ipynb").read_text("utf-8") for name in chapters}
    tools = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.py"))]
    # A page that is not read again is not checked again, so a change of anchors concerns them all.
    shared = runner.digest(runs.environment, launch.install_note(os.environ), *tools, *generator.anchors())
    before = getattr(env, "page_digests", {})
    env.page_digests = {name: runner.digest(shared, text) for name, text in (app.sources | kept).items()}
    return [name for name, digest in env.page_digests.items() if digest != before.get(name)]


def _rewrite_source(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname.startswith("notebooks/"):
        notebook = stored.read(_chapter(app, docname))
        page.prepare(notebook)
        source[0] = nbformat.v4.writes(notebook)
    else:
        source[0] = app.sources[docname]


def _finish_page(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname.startswith("notebooks/"):
        cell_outputs.add_alt_text(doctree, _chapter(app, app.env.docname))
        cell_outputs.mark_findings(doctree)
        numbering.set_off_results(doctree)
    numbering.link_mentions(doctree, app.env.docname)
    moved.keep_anchors(doctree, app.env.docname)


def _finish_build(app: Sphinx, error: Exception | None) -> None:
    if error or app.statuscode or app._warncount:
        # Read every page next time, or a warning would not be given twice.
        Path(app.doctreedir, ENV_PICKLE_FILENAME).unlink(missing_ok=True)
    if not error and app.builder.format == "html":
        _write_claims(app)
        _write_downloads(app)


def _write_claims(app: Sphinx) -> None:
    records = ledger.collect(_executed(app))
    for record in records:
        source, slug = record["evidence"].split("#")
        docname = source.removesuffix(".ipynb")
        anchor = app.env.metadata[docname]["myst_slugs"][slug][1]
        record["evidence"] = f"{docname}.html#{anchor}"
    text = json.dumps(records, indent=1, ensure_ascii=False)
    Path(app.outdir, "claims.json").write_text(text + "\n", encoding="utf-8")


def _write_downloads(app: Sphinx) -> None:
    """Give the download button the outputs of the page, and the repository's address if it is known."""
    for path in _executed(app).glob("*.ipynb"):
        notebook = stored.read(path)
        stored.normalize(notebook)
        notebook.cells[0].source = launch.install_note(os.environ)
        stored.write(notebook, Path(app.outdir, "_sources", "notebooks", path.name))


def _executed(app: Sphinx) -> Path:
    return Path(app.outdir).parent / "chapters"


def _chapter(app: Sphinx, docname: str) -> Path:
    return _executed(app) / f"{Path(docname).name}.ipynb"
