"""A traced survey's faults as findings: each once, on the sheet where it began, with all that it spoiled."""

from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter

from formcalc.auditing.report.results import Finding
from formcalc.core.phrases import Phrase, joined
from formcalc.engine.ties import Quantity
from formcalc.surveying import sentences
from formcalc.surveying.closures import Gap
from formcalc.surveying.disputes import CHECKS, Dispute
from formcalc.surveying.mentions import POSITION, Mention
from formcalc.surveying.miscopies import UNKNOWN, miscopy
from formcalc.surveying.mistaken import MISTAKEN
from formcalc.surveying.results import Closure, Moved, SurveyFinding, millimetres
from formcalc.surveying.stations import Stations
from formcalc.surveying.tracing import Fault, Trace
from formcalc.surveying.values import Value, Values, agrees, counterpart

_MOST_RETRACED = 5000  # sheets, over all the faults that are traced again one by one


class Findings:
    def __init__(self, trace: Trace, disputes: Sequence[Dispute], stations: Stations) -> None:
        self.trace = trace
        self.members = trace.joined.members
        self.stations = stations
        self.disputes = {dispute.parties[0][0]: dispute for dispute in disputes}
        self._can_part = sum(map(trace.is_mingled, trace.faults)) * len(self.members) <= _MOST_RETRACED

    def all(self) -> list[SurveyFinding]:
        findings, told = [], set()
        for fault in self.trace.faults:
            dispute = self.disputes.get(fault.source) if fault.source else None
            if fault.own:
                findings.append(self._own(fault, fault.own))
            elif not dispute:
                findings.append(self._miscopy(fault))
            elif dispute.reason:
                findings.append(self._outvoted(fault, dispute))
            elif dispute not in told:
                told.add(dispute)
                findings.append(self._undecided(fault, dispute))
        findings += self._gross_closures(findings)
        return sorted(findings, key=lambda one: (one.minor, -float(one.effect_mm or ("0" if one.cell else "inf"))))

    def _placed(self, finding: Finding, sheet: int) -> SurveyFinding:
        own = {field.name: getattr(finding, field.name) for field in fields(Finding)}
        home = self.members[sheet]
        return SurveyFinding(**own, source=home.source, form=home.form, members=(sheet,))

    def _traced(self, finding: SurveyFinding, fault: Fault, is_certain: bool = True) -> SurveyFinding:
        """The finding with the sheets and stations that its fault spoiled."""
        moves: dict[str, float | None] = {}
        effects = [float(finding.effect_mm) / 1000] if finding.effect_mm else []
        is_mingled = self.trace.is_mingled(fault)
        is_parted = self._can_part and self.trace.can_be_parted(fault)
        trace = self.trace.of_only(fault) if is_mingled and is_parted else self.trace
        for mention in fault.results:
            # What another sheet has wrong of its own is no consequence of this fault.
            worked = attrgetter("written" if fault.own and mention.sheet == fault.sheet else "used")
            if mention.quantity in POSITION:
                moved = self.stations.moved(mention, trace, worked)
                if moved != 0:
                    moves[mention.stations[0]] = moved and max(moved, moves.get(mention.stations[0]) or 0)
            elif metres := self._error(mention, trace, worked(mention)):
                effects.append(metres)
                if mention.quantity is Quantity.LENGTH and not self.stations.origin(mention.stations[1]):
                    moves.setdefault(mention.stations[1], None)
        effect = max([metres for metres in moves.values() if metres] or effects, default=None)
        if effect is None and fault.copy:
            effect = self._error(fault.copy, trace, fault.copy.used)
        stations = tuple(Moved(self.stations.name(key), millimetres(metres)) for key, metres in moves.items())
        mover = sentences.MANY_FAULTS if is_mingled and not is_parted else sentences.THE_FAULT
        spread = sentences.spread(
            len(fault.sheets), stations, effect and 1000 * effect, mover if is_certain else sentences.THE_CHOICE
        )
        return replace(
            finding,
            effect_mm=millimetres(effect),
            message=joined([finding.message, spread]),
            sheets=tuple(self.members[sheet].source for sheet in fault.sheets),
            stations=stations,
            members=(fault.sheet, *fault.sheets),
        )

    def _error(self, mention: Mention, trace: Trace, worked: Values) -> float | None:
        """On the ground, between an entry as it was worked and as it should be."""
        return trace.joined.gauge.gap(mention, mention, trace.right(mention), worked).metres

    def _own(self, fault: Fault, own: Finding) -> SurveyFinding:
        finding = self._placed(own, fault.sheet)
        if not fault.sheets:
            stations = self._traced(finding, fault).stations if own.kind != "slip" else ()
            return replace(finding, stations=stations)
        if own.kind == "slip":  # harmless on its own sheet, but another copied it
            message = own.message
            if own.cell and not own.alternatives:
                message = sentences.copied_slip(own.cell, own.written, own.expected)
            finding = replace(finding, kind="blunder", message=message)
        return self._traced(replace(finding, minor=False), fault)

    def _miscopy(self, fault: Fault) -> SurveyFinding:
        assert fault.copy
        assert fault.source
        finding = replace(self._wrong_copy(fault.copy, fault.source), spoiled=tuple(fault.cells))
        if half := fault.other_half:
            assert half.copy
            assert half.source
            rest = self._wrong_copy(half.copy, half.source)
            message = joined([finding.message, sentences.likewise(half.copy.cell, rest.written, rest.expected)])
            finding = replace(finding, message=message, spoiled=(half.copy.cell, *fault.cells))
        finding = self._traced(finding, fault)
        if not fault.rivals:
            return finding
        rivals = tuple(replace(self._wrong_copy(rival, fault.source), tied=True) for rival in fault.rivals)
        message = joined([finding.message, sentences.same_elsewhere([rival.source for rival in rivals])])
        return replace(finding, message=message, alternatives=rivals)

    def _wrong_copy(self, copy: Mention, source: Mention) -> SurveyFinding:
        member, origin = self.members[copy.sheet], self.members[source.sheet].source
        written = member.original.opened().entries.get(copy.cell)
        is_as_written = copy.used is copy.written
        right, cause = miscopy(copy, source.used, written if is_as_written else None)
        if is_as_written and written and (taken := self.trace.joined.lookalikes.taken_for(copy, source)):
            cause, where = MISTAKEN, self.members[taken.sheet].source
            message = sentences.mistaken(
                self._subject(copy), written, _text(right), origin, self._subject(taken), where
            )
        elif is_as_written and written:
            message = sentences.miscopied(self._subject(copy), written, _text(right), origin, cause)
        elif agrees(copy.written, source.used):
            message = sentences.misused(self._subject(copy), _text(copy.used[0]), _text(right), origin)
        else:
            message = sentences.miscopied(self._subject(copy), written, _text(right), origin, cause)
        finding = Finding(copy.cell, "blunder", cause, written, _text(right), None, message)
        return replace(self._placed(finding, copy.sheet), copied_from=origin)

    def _outvoted(self, fault: Fault, dispute: Dispute) -> SurveyFinding:
        assert fault.copy
        finding, winner = self._miscopy(fault), dispute.parties[0][0]
        message = joined([finding.message, sentences.preferred(dispute.reason, dispute.reason == CHECKS)])
        if dispute.reason == CHECKS:
            return replace(finding, message=message)
        rival = self._wrong_copy(winner, fault.copy)
        return replace(finding, message=message, alternatives=(*finding.alternatives, rival))

    def _undecided(self, fault: Fault, dispute: Dispute) -> SurveyFinding:
        assert fault.copy
        firsts = [party[0] for party in dispute.parties]
        readings = [(self.members[first.sheet].source, _text(first.used[0])) for first in firsts]
        message = sentences.undecided(self._subject(fault.copy), readings)
        either = tuple(
            replace(self._wrong_copy(*pair), tied=True) for pair in ((fault.copy, firsts[0]), (firsts[0], fault.copy))
        )
        finding = Finding(fault.copy.cell, "check", UNKNOWN, either[0].written, None, None, message, (), either)
        return self._traced(self._placed(finding, fault.sheet), fault, is_certain=False)

    def _gross_closures(self, findings: list[SurveyFinding]) -> list[SurveyFinding]:
        """One finding for each first failure. Those below it, or below a failed check, may have the same cause."""
        gross: dict[int, list[Gap]] = {}
        for gap in self.trace.gaps:
            if gap.is_gross:
                gross.setdefault(gap.second.sheet, []).append(gap)
        unresolved = {finding.members[0]: finding for finding in findings if finding.kind == "check"}
        causes: dict[int, int] = {}  # for a sheet, the first above it that has an unresolved failure
        failures: dict[int, list[Gap]] = {}
        for sheet in self.trace.joined.order if gross else ():
            above = (*self.trace.joined.parents(sheet), *(gap.first.sheet for gap in gross.get(sheet, ())))
            cause = next((causes[other] for other in above if other in causes), None)
            if cause is not None or sheet in unresolved or sheet in gross:
                causes[sheet] = sheet if cause is None else cause
                failures.setdefault(causes[sheet], []).extend(gross.get(sheet, ()))
        new = []
        for sheet, gaps in failures.items():
            if sheet not in unresolved:
                new.append(self._gross(gaps))
            elif gaps:
                finding = unresolved[sheet]
                message = joined([finding.message, sentences.also_failing([self.closure(gap) for gap in gaps])])
                findings[findings.index(finding)] = replace(finding, message=message)
        return new

    def _gross(self, gaps: list[Gap]) -> SurveyFinding:
        gap = gaps[0]
        message = sentences.gross([self.closure(one) for one in gaps])
        effect = max((one.metres for one in gaps if one.metres), default=None)
        finding = self._placed(
            Finding(None, "check", UNKNOWN, None, None, millimetres(effect), message), gap.second.sheet
        )
        involved = dict.fromkeys(sheet for one in gaps for sheet in (one.second.sheet, one.first.sheet))
        sources = tuple(self.members[sheet].source for sheet in involved)
        return replace(finding, sheets=sources[1:], members=tuple(involved))

    def closure(self, gap: Gap) -> Closure:
        first, second = gap.first, gap.second
        is_angular = second.quantity in (Quantity.AZIMUTH, Quantity.ANGLE)
        size = 1 if is_angular else 1000
        value = self.trace.right(second)[0]
        ratio = f"{value.common / gap.size:.0f}" if second.quantity is Quantity.LENGTH and gap.size else None
        return Closure(
            "position" if second.quantity in POSITION else second.quantity.value,
            self._names(second),
            (self.members[first.sheet].source, self.members[second.sheet].source),
            (counterpart(value, self.trace.right(first)).cell, value.cell),
            f"{size * gap.size:.3f}",
            "″" if is_angular else "mm",
            f"{size * gap.allowed:.3f}",
            ratio,
        )

    def _names(self, mention: Mention) -> tuple[str, ...]:
        keys = mention.stations if all(mention.stations) else mention.key[1:3]
        return tuple(key and self.stations.name(key) for key in keys)

    def _subject(self, mention: Mention) -> str:
        subject = sentences.quantity(mention.quantity.value, self._names(mention))
        is_logarithm = mention.used[0].scale.notation.logarithmic
        return Phrase("the logarithm of {subject}", subject=subject) if is_logarithm else subject


def _text(value: Value) -> str:
    return value.scale.notation.write(value.written)
