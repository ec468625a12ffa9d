"""The findings on single entries, and the values that put those entries right."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

from formcalc.auditing import costs, thresholds
from formcalc.auditing.compare.evidence import Clue, difference
from formcalc.auditing.compare.rework import gap_as_written, reworked
from formcalc.auditing.compare.search_state import Kind
from formcalc.auditing.report import sentences
from formcalc.auditing.report.effects import effect_mm, effect_text, units_moved
from formcalc.auditing.report.mending import mend, trace_routes
from formcalc.auditing.report.results import Finding
from formcalc.auditing.report.verdicts import is_within_tolerance
from formcalc.auditing.search.faults import Rival, Search
from formcalc.core.notation import Written
from formcalc.core.phrases import joined, sentence


class EntryFindings:
    """`findings()` also fills in `decided`, `rights` and `mended`."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.state = state = search.state
        on_entries = (index for index in state.faults if index not in state.evidence.identities)
        self.faults = sorted(index for index in on_entries if not is_within_tolerance(state, index))
        self.decided: dict[int, str] = {}  # the verdicts on faults, and on what follows from them
        self.rights: dict[int, Written] = {}  # as each entry should read, given those above it
        self.mended: dict[int, Written] = {}  # as each should read on a sheet without any fault

    @cached_property
    def sound(self) -> list[Any]:
        """The sheet worked again, without its faults."""
        return reworked(self.state)

    def excuse_closing_cells(self) -> None:
        """A failed check explains why an entry that was known from elsewhere does not fit."""
        self.decided |= {index: "unchecked" for index in self.faults if self.state.cells[index].closing}
        self.faults = [index for index in self.faults if index not in self.decided]

    def findings(self) -> list[Finding]:
        if not self.faults:
            return []
        state = self.state
        diagnoses = {index: self.search.diagnosis(index) for index in self.faults}
        self.rights = {index: diagnosis.right for index, diagnosis in diagnoses.items()}
        self.mended, spoiled = mend(state, self.rights)
        self.decided |= dict.fromkeys(self.mended, "carried")
        self._share_out(spoiled)
        # Of two entries that follow from each other, the one with the plainer cause is the fault.
        for index in trace_routes(state, sorted(diagnoses, key=lambda i: (diagnoses[i].cost, -i)), spoiled):
            del diagnoses[index], self.rights[index]
        findings = {}
        for index, diagnosis in diagnoses.items():
            fault = self._as_shown(Rival(index, index in spoiled, diagnosis))
            finding = self._finding(fault, [other for other in spoiled.get(index, []) if other != fault.cell])
            self.decided[fault.cell] = finding.kind
            if index in spoiled:
                finding = replace(finding, message=joined([finding.message, *self._left_open(index)]))
            finding = replace(finding, message=joined([finding.message, *self._beside_other_faults(fault.cell)]))
            findings[index] = self._with_rivals(replace(finding, minor=self._is_minor(index, index in spoiled)), index)
        return self._with_like_misfits_joined(findings)

    def _share_out(self, spoiled: dict[int, list[int]]) -> None:
        """An entry below several blunders is spoiled by each that alone would change it, or else by the greatest."""
        state, evidence = self.state, self.state.evidence
        counts = Counter(chain.from_iterable(spoiled.values()))
        moves: dict[int, dict[int, float]] = {index: {} for index, count in counts.items() if count > 1}
        for blunder, entries in spoiled.items() if len(spoiled) <= thresholds.NEIGHBOURS else ():
            if shared := [index for index in entries if index in moves]:
                right = evidence.number(state.cells[blunder], self.rights[blunder])
                moved = units_moved(state, self.sound, blunder, state.values[blunder], right, shared)
                for index, units in zip(shared, moved, strict=True):
                    moves[index][blunder] = units
        for index, by_blunder in moves.items():
            least = min(0.5, max(by_blunder.values(), default=0.0))
            for blunder in (blunder for blunder, units in by_blunder.items() if units < least):
                spoiled[blunder].remove(index)

    def _as_shown(self, fault: Rival) -> Rival:
        """A blunder in an unwritten line is put at the entry that only restates it, as an angle does its logarithm."""
        state, copies = self.state, [fault.cell]
        for index in copies if state.kind(fault.cell) is Kind.HIDDEN else ():
            if state.evidence.clues[index] and index in self.mended:
                self.rights[index] = self.mended[index]
                return Rival(index, True, fault.diagnosis._replace(right=self.mended[index]))
            copies += [one for one in state.evidence.graph.readers[index] if state.evidence.traits.restates(one)]
        return fault

    def _is_minor(self, index: int, is_blunder: bool) -> bool:
        state, evidence = self.state, self.state.evidence
        cell, clue = state.cells[index], (fit := state.fits[index]) and fit.clue or evidence.clues[index]
        right, most = evidence.number(cell, self.rights[index]), thresholds.MINOR_UNITS + 0.5
        if not clue or clue.written.flaw or not self._reads_as(index, self.rights[index], most, clue):
            return False
        shown = ([at for at in cells if evidence.clues[at]] or cells[-1:] for cells in evidence.traits.answers)
        answers = [at for at in chain.from_iterable(shown) if self.sound[at] is not None] if is_blunder else []
        return (
            not is_blunder or max(units_moved(state, self.sound, index, clue.value, right, answers), default=0) < most
        )

    def _beside_other_faults(self, index: int) -> Iterator[str]:
        mended = self.mended[index]
        if mended != self.rights[index]:
            is_right = self._reads_as(index, mended, 0.5)
            yield sentences.LEFT_FROM_SOUND_WORK if is_right else sentences.once_corrected(self.shown(index, mended))
        cells, near = self.state.cells, self.state.evidence.tolerance + 0.5
        for other in self.rights if len(self.rights) <= thresholds.NEIGHBOURS else ():
            if other != index and cells[other].notation == cells[index].notation:
                pairs = ((index, other), (other, index))
                if all(self._reads_as(one, self.mended[two], near) for one, two in pairs):
                    yield sentences.changed_places(cells[other])

    def _reads_as(self, index: int, value: Written, units: float, clue: Clue | None = None) -> bool:
        """Whether the entry lies within so many units of a value."""
        evidence, cell = self.state.evidence, self.state.cells[index]
        clue = clue or evidence.clues[index]
        return bool(clue and abs(difference(cell, evidence.number(cell, value), clue.value)) < units * clue.unit)

    def _left_open(self, blunder: int) -> Iterator[str]:
        """The first identity that a blunder has left open on the page, if the form has words for that."""
        evidence = self.state.evidence
        for index in sorted(self.state.excused()):
            identity = evidence.graph.identities[index - evidence.identities.start]
            if (
                identity.failure
                and blunder in evidence.traits.ancestors(index)
                and (gap := gap_as_written(self.state, index))
            ):
                yield sentence(sentences.miss(identity, gap))
                return

    def _with_rivals(self, finding: Finding, index: int) -> Finding:
        cells, rivals = self.state.cells, self.search.alternatives(index)
        rivals = [rival for rival in rivals if rival.cell not in self.faults and not self._is_as_written(rival)]
        rivals.sort(key=lambda rival: round(rival.extra_cost, 6))
        if not rivals:
            return finding
        others = [(cells[rival.cell], self.shown(rival.cell, rival.diagnosis.right)) for rival in rivals]
        message = joined([finding.message, sentences.rivals(others, rivals[0].extra_cost < costs.AS_GOOD)])
        alternatives = tuple(map(self._alternative, rivals))
        return replace(finding, message=message, alternatives=alternatives)

    def explaining(self, identity: int) -> tuple[Finding, ...]:
        """The faults that would each account for an identity that fails."""
        rivals = self.search.rivals.get(identity, ())
        return tuple(self._alternative(rival) for rival in rivals if not self._is_as_written(rival))

    def _alternative(self, rival: Rival) -> Finding:
        return replace(self._finding(rival, []), tied=rival.extra_cost < costs.AS_GOOD)

    def _is_as_written(self, rival: Rival) -> bool:
        return self._reads_as(rival.cell, rival.diagnosis.right, 0.5)

    def shown(self, index: int, right: Written) -> str:
        cell = self.state.cells[index]
        return cell.notation.write(self.state.evidence.as_written(cell, right))

    def _finding(self, fault: Rival, spoiled: list[int]) -> Finding:
        state, evidence = self.state, self.state.evidence
        index, is_blunder, diagnosis, _ = fault
        cell, fit, right = state.cells[index], state.fits[index], diagnosis.right
        clue = (fit and fit.clue) or evidence.clues[index]
        wrong = clue.value if clue else state.values[index]
        effect = effect_mm(state, self.sound, index, wrong, evidence.number(cell, right))
        written = evidence.bound.texts.get(cell.id)
        is_input = fit is None or state.is_solved(index)
        shown = self.shown(index, right)
        message = sentences.fault(cell, written if clue else None, shown, diagnosis.cause, is_input, diagnosis.is_rough)
        is_read = any(reader not in evidence.identities for reader in evidence.graph.readers[index])
        return Finding(
            cell.id,
            "blunder" if is_blunder else "slip",
            diagnosis.cause,
            written,
            shown,
            effect_text(effect),
            joined([message, sentences.consequence(is_blunder, is_read, len(spoiled), effect)]),
            tuple(state.cells[other].id for other in spoiled),
        )

    def _with_like_misfits_joined(self, findings: dict[int, Finding]) -> list[Finding]:
        """Entries of one column that are all a few units out the same way show a poor table, not so many slips."""
        columns: dict[tuple[str, bool], list[int]] = {}
        for index, finding in findings.items():
            if finding.cause == "unknown" and 0 < abs(units := self._units_out(index)) < thresholds.LIKE_UNITS:
                columns.setdefault((re.sub(r"^.*\.", "", self.state.cells[index].id), units > 0), []).append(index)
        together = []
        for (_, is_high), indices in columns.items():
            if len(indices) >= thresholds.LIKE_MISFITS:
                parts = [findings.pop(index) for index in indices]
                sizes = [round(abs(self._units_out(index))) for index in indices]
                message = sentences.like_misfits([self.state.cells[index] for index in indices], sizes, is_high)
                together.append(_one_for_all(parts, message))
        return [*findings.values(), *together]

    def _units_out(self, index: int) -> float:
        fit = self.state.fits[index]
        return fit.residual / fit.clue.unit if fit and fit.clue and fit.clue.unit else 0.0


def _one_for_all(parts: list[Finding], message: str) -> Finding:
    effects = [float(part.effect_mm) for part in parts if part.effect_mm]
    kind = "blunder" if any(part.kind == "blunder" for part in parts) else "slip"
    spoiled = tuple(cell for part in parts for cell in part.spoiled)
    effect = effect_text(max(effects, default=None))
    return Finding(
        None,
        kind,
        "unknown",
        None,
        None,
        effect,
        message,
        spoiled,
        tuple(parts),
        minor=all(part.minor for part in parts),
    )
