"""Where a sheet alone cannot tell which of several entries is miswritten, the sheet that it took one from may."""

from collections.abc import Mapping
from dataclasses import replace

from formcalc.auditing.report.results import Finding
from formcalc.core.phrases import joined
from formcalc.errors import FormcalcError
from formcalc.surveying import sentences
from formcalc.surveying.members import Member
from formcalc.surveying.reworking import audited, with_texts


def choose_among_slips(member: Member, confirmed: Mapping[str, bool], tolerance: float) -> None:
    """`confirmed` says, of each given entry that has a source, whether it is written as the source has it."""
    for place, finding in enumerate(member.findings):
        rivals = [one for one in (finding, *finding.alternatives) if one.kind == "slip" and one.cell and one.expected]
        if finding not in rivals or len(rivals) < 2:
            continue
        refuted = [one for one in rivals if confirmed.get(one.cell or "") is False]
        left = refuted or [one for one in rivals if one.cell not in confirmed]
        if not left or len(left) == len(rivals):
            continue
        if finding in left:
            message = joined(
                [finding.message, sentences.ruled_out([str(one.cell) for one in rivals if one not in left])]
            )
        elif _mend(member, left[0], tolerance):
            message = joined([left[0].message, *(sentences.or_else(one.cell, one.expected) for one in left[1:])])
        else:
            continue
        chosen = replace(left[0], alternatives=tuple(left[1:]), tied=False, message=message)
        member.findings = [*member.findings[:place], chosen, *member.findings[place + 1 :]]
        return


def _mend(member: Member, slip: Finding, tolerance: float) -> bool:
    """Put this entry right, if that explains as much."""
    assert slip.cell
    assert slip.expected
    try:
        report = audited(with_texts(member.completed.opened(), {slip.cell: slip.expected}), tolerance, member.supplied)
    except FormcalcError:
        return False
    if len(report.findings) >= len(member.findings):
        return False
    member.mend_to(report.corrected())
    return True
