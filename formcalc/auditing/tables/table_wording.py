"""A table's audit in words and columns, for a terminal and for the PDF report alike."""

from collections.abc import Iterator
from typing import NamedTuple

from formcalc.auditing.tables.table_audit import TableAudit

_RANKED = 5


class Listing(NamedTuple):
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    right: tuple[int, ...]  # the columns set flush right


def statements(audit: TableAudit) -> Iterator[str]:
    """What concerns more than one entry."""
    yield from (finding.message for finding in audit.findings if finding.kind != "slip")
    yield from audit.notes
    if estimate := audit.estimate:
        constants = f"a = {estimate.a} ± {estimate.a_error} m, 1/f = {estimate.rf} ± {estimate.rf_error}"
        yield f"Estimated from the entries, with standard errors: {constants}."
    elif audit.ranking:
        yield "The entries are too few or too coarse to estimate a and 1/f."


def misprints(audit: TableAudit) -> Listing:
    rows = [
        tuple(
            text or ""
            for text in (
                found.line,
                found.argument,
                found.column,
                found.written,
                found.expected,
                "probably misread" if found.misread else found.cause,
            )
        )
        for found in audit.findings
        if found.kind == "slip"
    ]
    return Listing(
        ("line", audit.table.definition.argument.name, "column", "written", "should be", "cause"), rows, (0, 1)
    )


def tallies(audit: TableAudit) -> Listing:
    counts = {column.comparison.column.name: column.to_dict() for column in audit.columns}
    headings = ("column", *next(iter(counts.values())))
    return Listing(
        headings, [(name, *tally.values()) for name, tally in counts.items()], tuple(range(1, len(headings)))
    )


def ranking(audit: TableAudit) -> Listing:
    rows: list[tuple[str, ...]] = [
        (str(rank), fit.ellipsoid.id, f"{fit.within:.1%}", f"{fit.rms:,.2f}" if fit.rms < 1e9 else f"{fit.rms:.1e}")
        for rank, fit in enumerate(audit.ranking[:_RANKED], 1)
    ]
    return Listing(("rank", "ellipsoid", "within tolerance", "rms residual"), rows, (0, 2, 3))
