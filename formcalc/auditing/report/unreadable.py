"""An entry that cannot be read is a finding of its own, and the rest of its sheet is checked without it."""

from collections.abc import Mapping
from dataclasses import replace

from formcalc.auditing.report.results import Audit, Finding
from formcalc.auditing.report.withheld import with_trust_withheld
from formcalc.compute.bind import Bound, bind
from formcalc.core.notation import ILLEGIBLE
from formcalc.core.notation.digits import is_unreadable
from formcalc.core.phrases import Phrase, joined, listed
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError

UNREADABLE = "unreadable_entries"  # the key of the header under which a corrected sheet keeps what was written
_MOST = 1 / 3  # of a sheet's entries. More point to a wrong setting or a shifted column, and the sheet is refused


def bound_without_unreadable(sheet: Sheet, error: FormcalcError) -> tuple[Bound, dict[str, str]]:
    """The sheet with those entries as illegible, and why each is. Raises `error` if anything else is wrong."""
    problems = error.problems or (error,)
    causes = {one.cell: one.cause for one in problems if one.cell and one.cell in sheet.entries and is_unreadable(one)}
    if not 0 < len(causes) <= _MOST * len(sheet.entries):
        raise error
    kept = "; ".join(f"{id} was {sheet.entries[id].strip()}" for id in causes)
    entries, header = {**sheet.entries, **dict.fromkeys(causes, ILLEGIBLE)}, {**sheet.header, UNREADABLE: kept}
    try:
        return bind(replace(sheet, entries=entries, header=header)), causes
    except FormcalcError:
        raise error from None


def with_unreadable_named(report: Audit, sheet: Sheet, causes: Mapping[str, str]) -> Audit:
    findings = []
    for id, cause in causes.items():
        expected = report.cells[id].expected if id in report.cells else None
        told = Phrase("The entry for {id} was not checked: {cause}.", id=id, cause=cause)
        likely = Phrase("The other entries make it {expected}.", expected=expected) if expected else ""
        findings.append(Finding(id, "check", "unknown", sheet.entries[id], expected, None, joined([told, likely])))
    reason = Phrase("{cells} could not be read", cells=listed(list(causes)))
    return with_trust_withheld(replace(report, findings=[*report.findings, *findings]), [reason], not report.findings)
