"""Taking back the entries that were guesses, on a page that works its problem in its own way.

Where nearly every figure has a cell, a misfit in a cell's place is that cell's fault. Where many are spare, it is
more likely a line that the form lacks, and to report it would blame the page for our guess.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from formcalc.auditing.report.results import Audit
from formcalc.engine.graph import Cell
from formcalc.transcribing.draft import Draft
from formcalc.transcribing.figures.likeness import compared, slip_evidence
from formcalc.transcribing.many_values import value_of
from formcalc.transcribing.matching.candidates import SIGNIFICANT, Candidate
from formcalc.transcribing.matching.cell_values import role_of, shown_values, value_read
from formcalc.transcribing.matching.page_order import stands_beside
from formcalc.transcribing.matching.page_words import label_evidence
from formcalc.transcribing.matching.significance import SHORT
from formcalc.transcribing.spare_figures import Spare

_CROWDED = 0.15  # spare figures for each entry
_AGREES = ("agrees", "rounding")
_SURE_SLIP, _SURE_NEAR = 2.8, 4.5  # digits of evidence
_MAIN, _BESIDE = 0.8, 1.6  # and what they gain from the cell, and from the place


def is_crowded(draft: Draft, spare: Sequence[Spare], drafts: Sequence[Draft]) -> bool:
    """The guesses count as spare, since they may have used up the evidence against themselves."""
    count = sum(one.is_inside for one in spare)
    count += max(len(_guesses(draft, exact=False)) - 1, 0) if count else 0
    is_in_a_table = sum(len(one.readings) < 1.5 * SHORT for one in drafts) > 1
    is_one_of_many = len(draft.readings) < 1.5 * SHORT and (is_in_a_table or len(spare) >= SHORT / 2)
    is_form = len(draft.readings) > max(2 * SHORT, 0.6 * len(draft.working.plan.cells))  # with a few lines more
    most = max(2, _CROWDED * len(draft.readings) * (3 if is_form else 1))
    return not draft.working.form.rows and (is_one_of_many or count >= most)


def pruned(draft: Draft) -> Draft:
    """A guess stays only if the audit, which knows the habits of computers, finds that it agrees."""
    for _ in range(3):
        guesses, candidates = _guesses(draft, exact=True), draft.looked.candidates
        if not (report := draft.report):
            break
        cells = draft.working.plan.all_cells
        if not (spurious := [index for index in guesses if _is_spurious(cells[index].id, candidates[index], report)]):
            return _plainest(draft, guesses, len(report.findings)) if len(draft.readings) < 1.5 * SHORT else draft
        draft = _without(draft, spurious)
    return draft


def _plainest(draft: Draft, guesses: list[int], findings: int) -> Draft:
    """A guess that agrees may yet be what makes a sure entry seem wrong. So may the name given to a column."""
    lesser = [index for index in guesses if index not in draft.working.plan.main]
    others = [_without(draft, some) for some in dict.fromkeys(((), tuple(lesser), tuple(guesses))) if findings]
    for other in (each for one in others for each in (one, *_with_a_column_moved(one))):
        if findings and (report := other.report) and report.checked and len(report.findings) < findings:
            draft, findings = other, len(report.findings)
    return draft


def _with_a_column_moved(draft: Draft) -> Iterator[Draft]:
    """Angles that were corrected by judgement may be those of a later stage, such as plane and not spherical."""
    plan, candidates = draft.working.plan, draft.looked.candidates
    columns: dict[str, list[int]] = {}
    for cell in (cell for cell in plan.worked if role_of(cell) == "angle" and cell.id[-1].isdigit()):
        columns.setdefault(cell.id[:-1], []).append(cell.index)
    for column, later in combinations(columns.values(), 2):
        moves = {one: other for one, other in zip(column, later, strict=False) if one in candidates}
        if moves and len(column) == len(later) and candidates.keys().isdisjoint(moves.values()):
            moved = {moves.get(index, index): candidate for index, candidate in candidates.items()}
            yield draft.with_candidates(moved)


def _without(draft: Draft, indices: Collection[int]) -> Draft:
    return draft.with_candidates(
        {index: candidate for index, candidate in draft.looked.candidates.items() if index not in indices}
    )


def _is_spurious(id: str, candidate: Candidate, report: Audit) -> bool:
    verdict = report.cells[id].verdict if id in report.cells else "unchecked"
    is_blamed = any(id == each.cell for one in report.findings for each in (one, *one.alternatives))
    if candidate.is_exact:
        return is_blamed
    return is_blamed or verdict not in _AGREES or any(not one.cell for one in report.findings)


def _guesses(draft: Draft, exact: bool) -> list[int]:
    """The entries whose digits alone would not have placed them. With `exact`, short ones that match are included."""
    plan, found = draft.working.plan, []
    copies = Counter(candidate.reading.digits for candidate in draft.looked.candidates.values() if candidate.is_exact)
    for index, candidate in draft.looked.candidates.items():
        cell, reading = plan.all_cells[index], candidate.reading
        if cell.id not in draft.readings:
            continue
        support = label_evidence(cell, reading) + _MAIN * ((index in plan.main) + (cell in plan.free))
        others = ((plan.all_cells[at], other.reading) for at, other in draft.looked.candidates.items())
        support += _BESIDE * any(stands_beside(cell, reading, *other) for other in others)
        is_copy = copies[reading.digits] > candidate.is_exact
        if candidate.is_exact:
            is_pinned = cell.id in draft.working.trial.given and cell not in plan.free
            is_guess = is_pinned or candidate.evidence + support < SIGNIFICANT
            is_end = cell in plan.free or index in plan.feeders or (index in plan.answers and index not in plan.lengths)
            is_guess = exact and not is_end and (is_copy or (is_guess and index not in plan.lengths))
        else:
            right = dict(shown_values(cell, draft.working.expected[index])).get(reading.kind)
            slip = max(slip_evidence(reading, right) if right else 0, candidate.evidence - 2 * (not candidate.is_slip))
            is_weak = slip + support < _SURE_SLIP and candidate.evidence + support < _SURE_NEAR
            is_guess = is_copy or (is_weak and not _was_carried(draft, cell))
        found += [index] * is_guess
    return found


def _was_carried(draft: Draft, cell: Cell) -> bool:
    """Whether a line below follows from the entry as written, and not from its right value."""
    working, candidates = draft.working, draft.looked.candidates

    def followers(value: float) -> set[int]:
        values, found = [*working.used[: cell.index], value, *working.used[cell.index + 1 :]], set()
        for other in working.plan.below(cell.index, 4):
            assert other.rule
            values[other.index] = value_of(other.rule, values, working.constants)
            candidate, shown = candidates.get(other.index), dict(shown_values(other, values[other.index]))
            if candidate and candidate.reading.kind in shown:
                match = compared(candidate.reading, shown[candidate.reading.kind], slips=False)
                found |= {other.index} if match.is_exact and match.evidence > SIGNIFICANT else set()
        return found

    own = candidates[cell.index]
    return bool(followers(value_read(cell, own.reading, own.expected)) - followers(working.expected[cell.index]))
