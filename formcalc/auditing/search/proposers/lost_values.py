"""Other ways to come by a value that the sheet lacks or has wrong."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from formcalc.auditing import costs, thresholds
from formcalc.auditing.compare.search_state import Kind
from formcalc.auditing.search.accounts import Account, Reading, Setting
from formcalc.auditing.search.moves import Move
from formcalc.auditing.search.recover_blanks import assumed
from formcalc.auditing.search.solve_backwards import Cone
from formcalc.compute.bind import bind
from formcalc.core.notation import ILLEGIBLE
from formcalc.core.phrases import Phrase
from formcalc.errors import FormcalcError


def other_anchors(account: Account, ceiling: float) -> Iterator[Reading]:
    """A value is solved from one entry, its anchor. If that is wrong, the sound entries seem so instead."""
    state = account.state
    if account.reading.set_aside or account.search.is_nonsense:
        return
    solved = {i: held.anchor for i, held in state.assumptions.items() if held.kind in (Kind.RECOVERED, Kind.MENDED)}
    resting: Counter[int | None] = Counter()
    for fault in sorted(state.faults) if solved else ():
        resting.update({solved[index] for index in state.above(fault, thresholds.ANCESTORS) if index in solved})
    for anchor, faults in resting.most_common():
        if anchor is not None and faults > 1:
            yield replace(account.reading, set_aside=frozenset({anchor}))


def closing_inputs(account: Account, ceiling: float) -> Iterator[Reading]:
    """Shares that are free or unwritten take up any closure, so no entry need object to the input that fails a check.

    They still lie where its right value would put them. So each input is solved from those farthest from their rules.
    """
    if account.reading.first or account.search.is_nonsense or costs.FAILED_CHECK not in dict(account.failures).values():
        return
    state = account.reading.start()
    fits = enumerate(state.fits[: state.evidence.identities.start])
    units = {index: abs(fit.residual) / fit.clue.unit for index, fit in fits if fit and fit.clue and fit.clue.unit}
    far = sorted((index for index in units if units[index] > state.evidence.tolerance + 0.5), key=lambda i: -units[i])
    for witness in far[: thresholds.SUSPECTS]:
        for index in list(state.above(witness, thresholds.ANCESTORS)):
            if state.steps < account.search.budget and state.fits[index] is None and state.evidence.clues[index]:
                cone = Cone(state, index, is_fault=True)
                if witness in cone.witnesses and (solution := cone.near([witness], state.values[index])):
                    yield replace(account.reading, first=Move(index, assumed(Kind.MENDED, solution)))


def lost_inputs(account: Account, ceiling: float) -> Iterator[Reading]:
    """An optional input, such as a mean height, may have been used and not written."""
    bound = account.reading.bound
    for id in bound.form.outline if ceiling > costs.LOST_INPUT + costs.UNCHECKED and account.is_widespread else ():
        cell = bound.graph.by_id.get(id)
        if cell and cell.enterable and id not in bound.texts and not bound.graph.readers[cell.index]:
            words = Phrase("The work used {input}, which is not on the sheet.", input=Phrase(cell.label))
            with suppress(FormcalcError):
                lost = bind(replace(bound.sheet, entries={**bound.sheet.entries, id: ILLEGIBLE}))
                yield account.reading.rebound(lost, Setting(words, costs.LOST_INPUT))
