"""Keep the addresses of released sections that have been renamed or merged."""

from docutils import nodes

# For each page: a released anchor, and that of the section that has taken its place.
MOVED = {
    "book/report": {
        "the-flux-along-a-crossflow-channel-shows-no-inflection-even-at-high-pressure": "finding-inflection",
    },
    "notebooks/02_film_theory": {"turbulent-flow-0-04-or-0-44": "turbulent-flow"},
    "notebooks/03_solution_diffusion": {
        "the-review-s-historical-figures": "worked-example-the-membrane-of-1960",
    },
    "notebooks/05_long_modules": {
        "a-check-against-watertap": "integrating-along-the-element",
        "awkward-conditions": "integrating-along-the-element",
    },
    "notebooks/08_deadend_checks": {
        "a-stand-in-for-the-error-function": "orders-of-convergence",
        "the-measurement": "is-the-intrinsic-rejection-the-square-root-of-the-observed",
    },
    "notebooks/10_crossflow_airy": {
        "the-same-argument-in-powers-of-a-small-number": "scaling-the-solute-balance",
    },
}


def keep_anchors(doctree: nodes.document, docname: str) -> None:
    """Give each section the anchors of those that it replaces."""
    for section in doctree.findall(nodes.section):
        section["ids"] += [old for old, new in MOVED.get(docname, {}).items() if new in section["ids"]]
