"""A blank known line or position, taken from the sheet that has it, as printed tables leave their readers to do."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from formcalc.compute.bind import Bound, bind
from formcalc.surveying.members import Member, Packed
from formcalc.surveying.mentions import Mention, cells_of
from formcalc.surveying.reworking import audited, with_texts
from formcalc.surveying.values import Value, Values, converted, value_of

_MOST_TRIALS = 8
_SPARE_PLACES = 2  # so that a conversion adds no rounding of its own


def audit_with_supplies(member: Member, sources: Mapping[Mention, Sequence[Mention]], tolerance: float) -> None:
    """Audit a sheet with its blanks filled from their `sources`. Of several, it takes those that fit best."""
    sheet = member.original.opened()
    bound = bind(sheet)
    offers = {blank: dict.fromkeys(_offers(bound, blank, found)) for blank, found in sources.items() if found}
    best = None
    for values in islice(product(*offers.values()), _MOST_TRIALS):
        texts = {value.cell: bound.typed(bound.graph.by_id[value.cell], value.written) for value in values}
        report = audited(with_texts(sheet, texts), tolerance)
        if best is None or len(report.findings) < len(best[0].findings):
            best = report, values
        if not report.findings:
            break
    assert best
    report, values = best
    for blank, value in zip(offers, values, strict=True):
        blank.written = blank.used = (value,)
    member.mentions = [mention for mention in member.mentions if mention.written]
    member.supplied = tuple(value.cell for value in values)
    member.completed = member.mended = Packed(report.sheet)
    member.take(report, tolerance)


def _offers(bound: Bound, blank: Mention, sources: Sequence[Mention]) -> Iterator[Value]:
    """Each source as it should be, and then as it is written, which is what a computer would have seen."""
    for source in sources:
        yield _supplied(bound, blank, source.used)
        yield _supplied(bound, blank, source.written)


def _supplied(bound: Bound, blank: Mention, source: Values) -> Value:
    """The finest of the source's ways, in a cell of the same kind if the form has one."""
    value = min(source, key=lambda way: way.unit)
    ways = [(cell, scale) for cell, scale in cells_of(bound.graph, blank.tie) if cell.enterable]
    cell, scale = min(ways, key=lambda way: way[1].notation.logarithmic != value.scale.notation.logarithmic)
    if scale == value.scale:
        return value._replace(cell=cell.id)
    places = max(cell.places, value.written.places) + _SPARE_PLACES
    return value_of(cell.id, converted(value, scale, places), scale)
