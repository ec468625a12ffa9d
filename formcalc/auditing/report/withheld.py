"""Trust is withheld from a sheet whose transcription or mending is unfinished, however well its entries agree."""

from collections.abc import Sequence
from dataclasses import replace

from formcalc.auditing.report.results import Audit
from formcalc.core.phrases import SEMICOLON, Phrase, joined

# Keys of a sheet's header, so that they go wherever the sheet does.
UNPLACED, DRAFT, GUESSED = "unplaced_figures", "unchecked_draft", "mended_by_guess"

_LISTED = 6


def with_trust_withheld(report: Audit, reasons: Sequence[str] = (), is_unsettled: bool = False) -> Audit:
    """A sheet's header says what was left undone, until someone has seen to it and deleted that."""
    header = report.sheet.header
    reasons = [*[Phrase("this is a draft, to be corrected against the page")] * (DRAFT in header), *reasons]
    if strays := header.get(UNPLACED):
        listed = strays.split("; ")
        shown = "; ".join(listed[:_LISTED]) + "; …" * (len(listed) > _LISTED)
        figures = Phrase("{n} figure" if len(listed) == 1 else "{n} figures", n=len(listed))
        reasons.append(Phrase("{figures} among the entries found no cell ({shown})", figures=figures, shown=shown))
    if guesses := header.get(GUESSED):
        reasons.append(
            Phrase("it was corrected by a guess, to be checked against other records ({guesses})", guesses=guesses)
        )
    if not reasons:
        return report
    report = replace(
        report, answers={id: False if verdict is False else None for id, verdict in report.answers.items()}
    )
    why = joined(reasons, SEMICOLON)
    if not (report.trusted or is_unsettled or DRAFT in header):
        return replace(report, summary=joined([report.summary, Phrase("Also, {why}.", why=why)]))
    faults = sum(not finding.misread for finding in report.findings)
    found = Phrase("No fault found" if not faults else "{n} finding" if faults == 1 else "{n} findings", n=faults)
    wording = Phrase("{found} in the {checked} entries checked, but the result is not confirmed: {why}.")
    summary = wording.format(found=found, checked=report.checked, why=why)
    return replace(report, trusted=None, summary=summary, answers=dict.fromkeys(report.answers))
