"""A blank known line or position, taken from the sheet that has it, as printed tables leave their readers to do.

A supplied value is not on the page. It keeps its source's rounding, and may choose among the sheet's own explanations,
but it never turns an entry that the sheet itself bears out into a fault.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from formcalc.auditing import costs
from formcalc.auditing.causes.habits import known_habits
from formcalc.auditing.report.results import Audit
from formcalc.auditing.search.accounts import Reading
from formcalc.compute.bind import Bound, bind
from formcalc.engine.ties import Quantity
from formcalc.surveying.members import Member, Packed
from formcalc.surveying.mentions import Key, Mention, cells_of
from formcalc.surveying.reworking import audited, with_texts
from formcalc.surveying.values import Value, converted, value_of

_MOST_TRIALS = 8
_SPARE_PLACES = 2  # so that a conversion adds no rounding of its own


class Supply(NamedTuple):
    value: Value
    spread: float  # in common terms
    prior: float = 0.0
    closes_within: float = 0.0  # metres by which the sheet may have had another determination of it


def supplies_from(sources: Sequence[Mention], closure_ratio: int) -> Iterator[Supply]:
    """Each source as it should be, and then as it is written, which is what a computer would have seen."""
    for source in sources:
        for ways, prior in ((source.used, 0.0), (source.written, costs.CARRIED))[: 1 + (source.written != source.used)]:
            value = min(ways, key=lambda way: way.unit)
            # The computer may have carried its logarithm, which is a unit from it at most.
            yield Supply(value, value.unit, prior, value.common / closure_ratio * (source.quantity is Quantity.LENGTH))


def audit_with_supplies(member: Member, supplies: Mapping[Mention, Sequence[Supply]], tolerance: float) -> None:
    """Audit a sheet with its blanks filled. Of several `supplies` for one, it takes that of the cheapest account."""
    sheet = member.original.opened()
    bound = bind(sheet)
    choices = {blank: [_in_cell(bound, blank, one) for one in found] for blank, found in supplies.items() if found}
    trials = []
    for chosen in islice(product(*choices.values()), _MOST_TRIALS):
        texts = {value.cell: bound.typed(bound.graph.by_id[value.cell], value.written) for value, *_ in chosen}
        spreads = {value.cell: spread / value.unit for value, spread, *_ in chosen}
        report = audited(with_texts(sheet, texts), tolerance, spreads)
        trials.append((report._cost + sum(supply.prior for supply in chosen), report, chosen, spreads))
        if not report.findings:
            break
    _, report, chosen, spreads = min(trials, key=lambda trial: trial[0])
    if report.findings and chosen and _makes_a_fault(member, chosen, report, alone := audited(bound, tolerance)):
        report, chosen, spreads, choices = alone, (), {}, {}
    for blank, supply in zip(choices, chosen, strict=True):
        blank.written = blank.used = (supply.value,)
    member.mentions = [mention for mention in member.mentions if mention.written]
    member.supplied = spreads
    member.completed = member.mended = Packed(report.sheet)
    member.take(report, tolerance)


def _makes_a_fault(member: Member, chosen: Sequence[Supply], supplied: Audit, alone: Audit) -> bool:
    """Whether a supply is blamed though it closes, or an entry that the sheet itself bears out and left in no doubt."""
    closing = {supply.value.cell: 1000 * supply.closes_within for supply in chosen}
    if any(float(one.effect_mm or 0) < closing.get(one.cell or "", 0) for one in supplied.findings):
        return True
    doubted = {one.cell for finding in alone.findings for one in (finding, *finding.alternatives)}
    blamed = {finding.cell for finding in supplied.findings if finding.cell in alone.cells} - doubted
    results = {cell for mention in member.mentions if not mention.is_given for cell in mention.tie.cells}
    agreeing = {id for id, cell in alone.cells.items() if cell.verdict in ("agrees", "rounding")}
    return bool(blamed & agreeing or (blamed & results and agreeing & results))


def _in_cell(bound: Bound, blank: Mention, supply: Supply) -> Supply:
    """In a cell of its own kind, if the form has one."""
    value = supply.value
    ways = [(cell, scale) for cell, scale in cells_of(bound.graph, blank.tie) if cell.enterable]
    cell, scale = min(ways, key=lambda way: way[1].notation.logarithmic != value.scale.notation.logarithmic)
    if scale == value.scale:
        return supply._replace(value=value._replace(cell=cell.id))
    places = max(cell.places, value.written.places) + _SPARE_PLACES
    return supply._replace(value=value_of(cell.id, converted(value, scale, places), scale))


def carried_lengths(member: Member, tolerance: float) -> Iterator[tuple[Key, Supply]]:
    """The lengths that a sheet fixes and does not write, each as sure as its computer's free choices leave it."""
    bound = bind(member.mended.opened())
    free = tuple(note for note, habit in known_habits(bound.graph).items() if habit.chosen)
    state = Reading(
        bound, tolerance, notes=tuple(dict.fromkeys((*member.notes, *free))), supplied=member.supplied
    ).start()
    for length in member.unwritten:
        cell, scale = cells_of(bound.graph, length.tie)[0]
        if state.fits[cell.index] and state.values[cell.index] > 0:
            value = value_of(cell.id, state.evidence.entry(cell, state.values[cell.index], cell.places), scale)
            spread = value.common * state.spreads[cell.index] / float(state.values[cell.index])
            yield length.key, Supply(value, spread, closes_within=math.inf)  # no entry has it, so none was miscopied
