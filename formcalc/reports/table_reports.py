"""A table's audit, rendered for the reports that it shares with sheets."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from formcalc.auditing.report.results import Finding
from formcalc.auditing.tables import table_wording
from formcalc.auditing.tables.table_audit import TableAudit
from formcalc.core.text_table import text_table
from formcalc.reports.digests import Digest

if TYPE_CHECKING:
    from formcalc.pdf.draw.scan_page import MarkedScan
    from formcalc.transcribing.tables.table_audit import PageTableAudit


def table_text(audit: TableAudit) -> str:
    head = f"{audit.table.source} ({audit.table.definition.name}): {audit.summary}"
    blocks = ["\n".join([head, *table_wording.statements(audit)])]
    for listing in (table_wording.misprints(audit), table_wording.tallies(audit), table_wording.ranking(audit)):
        if listing.rows:
            blocks.append(text_table(listing.rows, listing.headings, listing.right))
    return "\n\n".join(blocks) + "\n"


def table_digest(audit: TableAudit) -> Digest:
    findings = [
        Finding(one.cell, one.kind, one.cause, one.written, one.expected, None, one.message, misread=one.misread)
        for one in audit.findings
    ]
    counts = [column.to_dict() for column in audit.columns]
    kinds = {"agrees": "agree", "rounding": "rounding", "slip": "misprints"}
    tally = {verdict: sum(int(count[kind]) for count in counts) for verdict, kind in kinds.items()}
    source, form = audit.table.source, f"table {audit.table.definition.name}"
    return Digest(
        source, form, audit.status, sum(tally.values()), None, audit.summary, audit.notes, tally, findings, (), []
    )


def marked_tables(read: "PageTableAudit") -> Iterator["MarkedScan"]:
    from formcalc.pdf.draw.scan_page import FAULT, MISREAD, READ, Mark, MarkedScan

    audit = read.audit
    kinds = {
        one.cell: (MISREAD if one.misread else FAULT, str(number), one.expected or "")
        for number, one in enumerate(audit.findings, 1)
    }
    for page, picture in read.pictures.items():
        marks = [
            Mark(spot.box, *kinds.get(id, (READ, "", "")), f"{id}: {text}")
            for id, (spot, text) in read.spots.items()
            if spot.page == page and spot.box
        ]
        yield MarkedScan(audit.table.source, audit.summary, picture.jpeg(), picture.size, marks)
