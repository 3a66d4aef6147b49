"""The claims ledger: each record is made in the notebook cell that holds its evidence."""

from decimal import Decimal
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from mempkg import _checks
from mempkg.notebook._latex import latex
from mempkg.notebook._scale import SCALE, fits, last_digit
from mempkg.notebook._symbolic import Ranges, compare
from mempkg.notebook._verdicts import KINDS, PAPERS, file_record


class _Difference(TypedDict, total=False):
    misprint: str
    minor: str
    conclusion: str
    headline: str
    finding: str


class Claims:
    """Compute and record the verdicts on one paper.

    Each method takes the `item` ("Eq. 59", "Fig. 3", "Sec. 2.5") and a `statement` in our own
    words. A claim that differs must be explained by exactly one of three keywords:

    ``misprint``
        A slip in print; the paper's results do not depend on it.
    ``minor``
        A real difference that leaves the paper's conclusions standing.
    ``conclusion``
        A difference that changes a conclusion, or a step that causes one. ``finding`` names the
        findings that it belongs to, separated by spaces. The one record that presents a finding
        in the text and at the top of the report also has a ``headline``.

    An explained claim that agrees, or an unexplained one that differs, raises an AssertionError.
    So no verdict can change without failing the tests.

    Parameters
    ----------
    paper
        "primer", "review", "deadend", "crossflow" or "fiber".
    """

    def __init__(self, paper: str) -> None:
        self._paper = _checks.choice("paper", paper, PAPERS)

    def number(
        self,
        item: str,
        statement: str,
        *,
        printed: str,
        computed: float,
        unit: str = "",
        tolerance: float | None = None,
        because: str = "",
        **difference: Unpack[_Difference],
    ) -> None:
        """Judge a number, `printed` as a string so that its last digit is known.

        The tolerance is half a unit of that digit. Another absolute `tolerance` needs its cause
        stated in `because`.
        """
        if (tolerance is None) == bool(because):
            raise ValueError("tolerance and because go together: a tolerance needs a stated cause")
        value = _checks.scalar("computed", computed)
        digits = Decimal(printed).as_tuple().digits
        allowed = last_digit(printed) if tolerance is None else tolerance
        agrees = abs(value - float(printed)) <= allowed * (1 + 1e-9)
        shown = f"{value:.{max(len(digits) + 1, 3)}g}"
        limit = f"±{allowed:.2g} ({because or 'last printed digit'})"
        values = f"{printed} {unit}".strip(), f"{shown} {unit}".strip()
        self._judge(item, statement, agrees, *values, limit, difference)

    def loosely(
        self,
        item: str,
        statement: str,
        *,
        word: str,
        printed: str,
        computed: ArrayLike,
        unit: str = "",
        **difference: Unpack[_Difference],
    ) -> None:
        """Judge a number that the paper gives loosely, on the one scale of :func:`fits`.

        `computed` may be an array that spans the range of the claim; all of it must then fit.
        """
        values = _checks.real("computed", computed)
        agrees = fits(word, values, printed)
        span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (values.min(), values.max())))
        shown = f"{word} {printed} {unit}".strip(), f"{span} {unit}".strip()
        self._judge(item, statement, agrees, *shown, SCALE[word].meaning, difference)

    def equation(
        self,
        item: str,
        statement: str,
        *,
        printed: Any,
        derived: Any,
        ranges: Ranges | None = None,
        **difference: Unpack[_Difference],
    ) -> None:
        """Judge a printed SymPy expression, or a list of them, against the derived one.

        Equality is decided as in :func:`assert_equal`.
        """
        agrees, method = compare(printed, derived, ranges)
        values = _math(printed), "the same" if agrees else _math(derived)
        self._judge(item, statement, agrees, *values, method, difference)

    def check(
        self,
        item: str,
        statement: str,
        *,
        holds: bool | np.bool_,
        computed: str,
        criterion: str,
        printed: str = "",
        **difference: Unpack[_Difference],
    ) -> None:
        """Judge a figure, a trend or an inequality.

        `holds` is the outcome of a test, `criterion` says what that test was, and `computed`
        quotes what it found.
        """
        if not isinstance(holds, bool | np.bool_):
            raise TypeError(f"holds must be True or False; got {holds!r}")
        self._judge(item, statement, bool(holds), printed, computed, criterion, difference)

    def illustrated(self, item: str, statement: str, *, reason: str) -> None:
        """Record a sketch, or a claim whose answer turns on a choice of ours; `reason` says which."""
        self._untested(item, statement, "illustrated", reason)

    def not_checkable(self, item: str, statement: str, *, reason: str, printed: str = "") -> None:
        """Record a claim that no calculation can test, such as another group's measurement."""
        self._untested(item, statement, "not-checkable", reason, printed=printed)

    def _untested(self, item: str, statement: str, verdict: str, reason: str, **fields: str) -> None:
        if not reason.strip():
            raise ValueError("a claim that is not tested needs a reason")
        file_record(self._paper, item, statement, verdict, **fields, note=reason)

    def _judge(
        self,
        item: str,
        statement: str,
        agrees: bool,
        printed: str,
        computed: str,
        tolerance: str,
        difference: _Difference,
    ) -> None:
        notes: dict[str, Any] = dict(difference)
        links = {name: text for name in ("headline", "finding") if (text := notes.pop(name, ""))}
        if len(notes) > 1 or not notes.keys() <= KINDS.keys() or (links and "conclusion" not in notes):
            raise TypeError(f"give one of {', '.join(KINDS)}, and headline or finding only with conclusion")
        if agrees == bool(notes):
            verdict = "agrees but is explained as a difference" if agrees else "differs with no explanation"
            raise AssertionError(f"{item} {verdict}: printed {printed}; computed {computed}")
        kind, note = next(iter(notes.items()), ("", ""))
        grounds = {"printed": printed, "computed": computed, "tolerance": tolerance}
        verdict = "reproduced" if agrees else "differs"
        file_record(self._paper, item, statement, verdict, **grounds, kind=kind, note=note, **links)


def _math(value: Any) -> str:
    return ", ".join(f"${latex(part)}$" for part in (value if isinstance(value, list | tuple) else [value]))
