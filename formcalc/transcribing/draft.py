"""One computation's placed readings, written out as a sheet."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from formcalc.auditing.auditor import audit_bound
from formcalc.auditing.report.results import Audit
from formcalc.auditing.thresholds import TOLERANCE
from formcalc.compute.bind import bind
from formcalc.core.notation import ILLEGIBLE
from formcalc.core.phrases import Phrase
from formcalc.core.sheet import Sheet
from formcalc.engine.graph import Cell
from formcalc.errors import FormcalcError
from formcalc.transcribing.figures.readings import Reading
from formcalc.transcribing.figures.spellings import LOG, SECONDS
from formcalc.transcribing.matching.candidates import Candidate
from formcalc.transcribing.matching.cell_values import is_signed, lacks_sign, role_of
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.setting import Setting
from formcalc.transcribing.matching.significance import SHORT
from formcalc.transcribing.matching.working import Working
from formcalc.transcribing.second_look import Looked

_FULL = 0.7  # the share of a form's lines that a page has, if it keeps to the form
_NAMED = 1.2
_ASSUMED = ("ellipsoid", "unit", "convention")


def entry_text(cell: Cell, reading: Reading, expected: float) -> str:
    """The reading as a sheet holds it: the page's digits and sign, in plain notation."""
    if reading.kind == LOG:
        is_radius = not reading.value and abs(abs(expected) - 1) < 0.5  # 10.00000, the sine of a right angle
        return reading.text.removeprefix("1" * is_radius) + " n" * (reading.sign < 0)
    if reading.kind == SECONDS:
        return reading.text
    text = reading.text
    if reading.marked and reading.marked.endswith('"') != (role_of(cell) == "difference"):
        text = reading.marked
    # An S after a latitude may be the label of the next entry.
    if reading.letter in list(getattr(cell.notation, "letters", "")) and not lacks_sign(cell, reading, expected):
        return f"{text} {reading.letter}"
    return {-1: "-", 1: "+", 0: ""}[reading.sign if is_signed(cell) else 0] + text


class Draft:
    def __init__(self, working: Working, looked: Looked, names: Mapping[str, str], setting: Setting) -> None:
        self.setting = setting
        self.working, self.looked, self.names, cells = working, looked, names, working.plan.all_cells
        candidates = {
            index: candidate
            for index, candidate in looked.candidates.items()
            if not self._is_other_function(index, candidate)
        }
        self.readings = {cells[index].id: candidates[index].reading for index in sorted(candidates)}
        # These are right, and have no cell.
        self.witnesses = [
            candidate.reading for index, candidate in looked.candidates.items() if index not in candidates
        ]
        self.doubtful = {id: reading.doubt for id, reading in self.readings.items() if reading.doubt}
        self.suspect = {cells[index].id: why for index, why in looked.suspect.items() if index in candidates}
        self.doubtful |= self.suspect
        entries = dict(names)
        for cell in working.plan.cells:
            if candidate := candidates.get(cell.index):
                entries[cell.id] = self._entry(cell, candidate)
            elif self._is_illegible(cell, candidates):
                entries[cell.id] = ILLEGIBLE
        options = {name: value for name, value in setting.options.items() if value != setting.form.defaults[name]}
        ordered = {cell.id: entries[cell.id] for cell in cells if cell.id in entries}
        self.sheet = self._readable(Sheet(setting.form.id, ordered, setting.ellipsoid, options))

    def with_candidates(self, candidates: dict[int, Candidate]) -> "Draft":
        return Draft(self.working, self.looked._replace(candidates=candidates), self.names, self.setting)

    @cached_property
    def report(self) -> Audit | None:
        with suppress(FormcalcError):
            return audit_bound(bind(self.sheet), TOLERANCE)
        return None

    def as_worked(self, fixed: Collection[str]) -> "Draft":
        """On a sheet of few lines the search may miss the ellipsoid, unit or conventions, and the audit find them.

        They were our assumption, and so are no fault of the page's. Those in `fixed` were the user's.
        """
        is_full = len(self.readings) > max(_FULL * len(self.working.plan.cells), SHORT)
        report = None if is_full or self.working.form.rows else self.report
        if not report or not any(one.cause in _ASSUMED and one.kind == "method" for one in report.findings):
            return self
        other = report.corrected()
        options = {name: value for name, value in other.options.items() if name not in fixed}
        ellipsoid = self.setting.ellipsoid if "ellipsoid" in fixed else bind(other).ellipsoid
        setting = self.setting._replace(ellipsoid=ellipsoid, options={**self.setting.options, **options})
        return Draft(self.working, self.looked, self.names, setting)

    def _is_other_function(self, index: int, candidate: Candidate) -> bool:
        """A page may subtract log cos where the form adds log sec. One that keeps to the form has made a mistake."""
        plan = self.working.plan
        if not candidate.reading.is_mirrored or index in plan.habitual:
            return False
        is_full = len(self.looked.candidates) > _FULL * len(plan.cells)
        return not (is_full or label_evidence(plan.all_cells[index], candidate.reading) > _NAMED)

    def _entry(self, cell: Cell, candidate: Candidate) -> str:
        text = entry_text(cell, candidate.reading, candidate.expected)
        is_turned = cell.index in self.working.plan.feeders and role_of(cell) == "angle"
        if is_turned and not candidate.reading.sign and lacks_sign(cell, candidate.reading, candidate.expected):
            self.doubtful[cell.id] = Phrase("the page subtracts this angle, so it is written with a minus")
            return "-" + text
        if not (candidate.is_exact or candidate.is_slip) and candidate.evidence < 0.5:
            self.doubtful.setdefault(cell.id, Phrase("this number was matched to its cell only by its position"))
        return text

    def _is_illegible(self, cell: Cell, candidates: Mapping[int, Candidate]) -> bool:
        """An input that is not on the page, though the entries below it were worked from one."""
        given, own = self.working.trial.given.get(cell.id), self.working.candidates[cell.index][:1]
        if (
            given is None
            or self.working.is_lone_longitude(cell)
            or cell not in self.working.plan.free
            or any(read in candidates for read in cell.reads)
        ):
            return False
        # The number that the search took for it may have proved to be another cell's.
        return not any(one.is_exact and one.reading in self.readings.values() for one in own)

    def _readable(self, sheet: Sheet) -> Sheet:
        """An entry that its cell's notation refuses goes back among the unplaced numbers."""
        setting = self.setting
        lacking = {cell.id: ILLEGIBLE for cell in self.working.plan.free if cell.id not in sheet.entries}
        with suppress(FormcalcError):
            shaped = setting.form.graph(setting.form.settle(sheet.options), sheet.entries)
            if not sheet.entries.keys() <= shaped.by_id.keys():  # it would lose cells with the inputs that it lacks
                sheet = replace(sheet, entries={**lacking, **sheet.entries})
        for _ in range(3):
            try:
                bind(sheet)
            except FormcalcError as error:
                refused = {problem.cell for problem in error.problems or (error,)} & sheet.entries.keys()
                sheet = replace(sheet, entries={id: text for id, text in sheet.entries.items() if id not in refused})
                self.readings = {id: reading for id, reading in self.readings.items() if id not in refused}
                self.doubtful = {id: why for id, why in self.doubtful.items() if id not in refused}
            else:
                break
        return sheet
