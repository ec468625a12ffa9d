"""Auditing many sheets, of which the plainly sound share one full audit.

With no misfit to explain and no check that fails, a report depends only on which cells are written, and on how many
entries differ by rounding. So one such sheet is audited in full, and its report serves for all that are like it.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from formcalc.auditing.auditor import audit_bound, audit_sheet
from formcalc.auditing.report.results import Audit
from formcalc.auditing.report.withheld import with_trust_withheld
from formcalc.compute.bind import Bound
from formcalc.compute.like_sheets import kind_of, like_sheets
from formcalc.core.sheet import Sheet
from formcalc.engine.graph import Graph

_MOST_KEPT = 2000  # reports for one graph


class _SoundReport(NamedTuple):
    checked: int
    trusted: bool | None
    summary: str
    notes: list[str]
    tally: dict[str, int]
    answers: dict[str, bool | None]


_REPORTS: WeakKeyDictionary[Graph, dict[object, _SoundReport]] = WeakKeyDictionary()


def audits_of(sheets: Sequence[Sheet], tolerance: float) -> list[Callable[[], Audit]]:
    """For each sheet, a call that gives or raises what `audit` does.

    A plainly sound sheet is still audited in full if its `cells` or its corrected sheet are asked for.
    """
    calls: dict[int, Callable[[], Audit]] = {}
    for group in like_sheets(sheets, {}):
        from formcalc.auditing.screen.plain_fits import roundings_if_sound

        counts = roundings_if_sound(list(group.values()), tolerance)
        for (number, bound), count in zip(group.items(), counts, strict=True):
            calls[number] = partial(_screened, count, bound, tolerance)
    return [calls.get(number) or partial(audit_sheet, sheet, tolerance) for number, sheet in enumerate(sheets)]


def _screened(roundings: int | None, bound: Bound, tolerance: float) -> Audit:
    report = audit_bound(bound, tolerance) if roundings is None else _as_its_like(roundings, bound, tolerance)
    return with_trust_withheld(report)


def _as_its_like(roundings: int, bound: Bound, tolerance: float) -> Audit:
    reports, key = _REPORTS.setdefault(bound.graph, {}), (kind_of(bound), tolerance, roundings)
    if not (like := reports.get(key)):
        own = audit_bound(bound, tolerance)
        if not own.findings and len(reports) < _MOST_KEPT:
            reports[key] = _SoundReport(
                own.checked, own.trusted, own.summary, list(own.notes), dict(own.tally), dict(own.answers)
            )
        return own
    in_full = partial(audit_bound, bound, tolerance)
    return Audit(
        bound.sheet,
        [],
        like.checked,
        like.trusted,
        like.summary,
        list(like.notes),
        dict(like.tally),
        lambda: in_full().cells,
        lambda: in_full().corrected(),
        dict(like.answers),
    )
