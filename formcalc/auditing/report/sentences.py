"""The audit's findings in words that a non-programmer understands. ../words.LANG.toml has them in other languages."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from formcalc.auditing import notes
from formcalc.auditing.report.results import Finding
from formcalc.core.phrases import COMMA, OR, Phrase, joined, listed, sentence
from formcalc.core.rows import ROWS
from formcalc.engine.graph import Cell, Identity

CAUSE_WORDS = {
    "transposition": Phrase("two digits have changed places"),
    "digit": Phrase("one digit is wrong"),
    "dropped-digit": Phrase("a digit has been left out"),
    "extra-digit": Phrase("there is a digit too many"),
    "decimal-point": Phrase("the decimal point is in the wrong place"),
    "sign": Phrase("a sign is wrong"),
    "characteristic": Phrase("the figure before the point is wrong"),
    "table-row": Phrase("it was taken from a neighbouring row of the table"),
    "wrong-function": Phrase("it was taken from the wrong column of the table"),
    "wrong-argument": Phrase("it was worked from another of the sheet's values"),
    "omitted-term": Phrase("a term has been left out"),
    "sexagesimal": Phrase("minutes or seconds were not carried at 60"),
    "unit": Phrase("it is in another unit of length"),
}

WORKED_AGAIN = Phrase(
    "The corrected sheet is worked again without it, so some of its values differ from those given here."
)
OR_ONE_ENTRY = Phrase("Or else one entry is at fault.")
OWN_RADIUS = Phrase("it follows only on a radius of the computer’s own, which the sheet does not state")
OR_OWN_RADIUS = Phrase("Or else it is no fault, and the computer used a radius of their own.")
OR_NO_FAULT = Phrase("Or else it is no fault, and this is so instead:")
LEFT_FROM_SOUND_WORK = Phrase("It would be right but for the blunder above it, so it may be left from another working.")
NO_ANSWER = Phrase("its form names no answer")
_HALVES = {"left": Phrase("left half"), "right": Phrase("right half")}
_MOST_LISTED = 8


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def entries(count: int) -> Phrase:
    return Phrase("{n:,} entry" if count == 1 else "{n:,} entries", n=count)


def distance(millimetres: float) -> Phrase:
    def shown(amount: float) -> str:
        return f"{amount:,.0f}" if amount >= 10 else f"{amount:.1f}"

    if millimetres < 0.1:
        return Phrase("less than 0.1 mm")
    if millimetres < 1e3:
        return Phrase("{amount} mm", amount=shown(millimetres))
    if millimetres < 1e6:
        return Phrase("{amount} m", amount=shown(millimetres / 1e3))
    return Phrase("{amount} km", amount=shown(millimetres / 1e6))


def named(cell: Cell) -> Phrase:
    """The cell's label, and where on the sheet it stands."""
    label, parts = Phrase(cell.label), cell.id.split(".")[:-1]
    if not parts:
        return Phrase("{label}", label=label)  # other languages put it in quotation marks
    return Phrase("{label} ({place})", label=label, place=_place(parts))


def _place(parts: Sequence[str]) -> Phrase:
    first, *rest = parts
    if first == ROWS and rest:
        place = Phrase("row {number}", number=rest.pop(0))
    else:
        place = _HALVES.get(first) or Phrase(first)
    if rest and rest[0].isdigit():
        place = Phrase("{part} {number}", part=place, number=rest.pop(0))
    return Phrase("{outer} {inner}", outer=place, inner=_place(rest)) if rest else place


def fault(cell: Cell, written: str | None, right: str, cause: str, is_input: bool, is_rough: bool) -> Phrase:
    right = Phrase("about {value}", value=right) if is_rough else right
    if written is None:
        return Phrase(
            "The entries below show that {cell}, which is not on the sheet, was worked wrongly: it is {right}.",
            cell=named(cell),
            right=right,
        )
    return Phrase(
        "The entry for {cell} reads {written}, but the work was done with {right}{because}."
        if is_input
        else "The entry for {cell} reads {written}, but should be {right}{because}.",
        cell=named(cell),
        written=written,
        right=right,
        because=because(cause),
    )


def because(cause: str) -> str:
    return Phrase(": {cause}", cause=CAUSE_WORDS[cause]) if cause in CAUSE_WORDS else ""


def consequence(is_blunder: bool, is_read: bool, spoiled: int, effect_mm: float | None) -> Phrase:
    if is_blunder:
        into = Phrase("It was carried forward into {entries}", entries=entries(spoiled))
        return _moving(into if spoiled else Phrase("It was carried forward"), effect_mm)
    harmless = Phrase("The rest of the work is not affected" if is_read else "Nothing further was worked from it")
    if effect_mm is None:
        return sentence(harmless)
    return Phrase(
        "{harmless}; anyone who copied it would be out by {distance} on the ground.",
        harmless=harmless,
        distance=distance(effect_mm),
    )


def _moving(clause: Phrase, effect_mm: float | None) -> Phrase:
    if effect_mm is None:
        return sentence(clause)
    return Phrase("{clause}, and moves the result by {distance}.", clause=clause, distance=distance(effect_mm))


def or_miscopied(cell: Cell) -> Phrase:
    return Phrase("A miscopied {cell} would look the same.", cell=named(cell))


def rivals(others: Sequence[tuple[Cell, str]], is_equal: bool) -> Phrase:
    each = (Phrase("{cell} should be {right}", cell=named(cell), right=right) for cell, right in others[:2])
    choices = joined(each, OR)
    if len(others) > 2:
        choices = Phrase("{choices}, or with a like change in other entries", choices=choices)
    return Phrase(
        "Nothing on the sheet settles it, though: it would fit equally well if instead {choices}."
        if is_equal
        else "Less likely, the sheet would also fit if instead {choices}.",
        choices=choices,
    )


def impossible(cell: Cell, written: str, why: str) -> Phrase:
    return Phrase(
        "The entry for {cell} reads {written}, which cannot be: {why}. Nothing shows what it should be.",
        cell=named(cell),
        written=written,
        why=why,
    )


def once_corrected(value: str) -> Phrase:
    return Phrase("Once the blunder above it is put right too, it is {value}.", value=value)


def changed_places(other: Cell) -> Phrase:
    return Phrase("It seems to have changed places with the entry for {cell}.", cell=named(other))


def method(description: str, explained: int, effect_mm: float | None, as_good: Sequence[str]) -> Phrase:
    explains = _moving(Phrase("That explains {entries}", entries=entries(explained)), effect_mm)
    others = Phrase("It would fit equally well with {methods}.", methods=joined(as_good, OR)) if as_good else ""
    return joined([notes.worked(description), explains, others])


def lengths_in(unit: str, declared: str, slips: Sequence[Finding]) -> Phrase:
    units = Phrase("Lengths are written in {unit}, but the work is in {declared}.", unit=unit, declared=declared)
    return joined([units, *(slip.message for slip in slips)])


def _cells(cells: Sequence[Cell]) -> Phrase:
    names = [named(cell) for cell in cells[:_MOST_LISTED]]
    if more := len(cells) - len(names):
        names.append(Phrase("{n:,} other entry" if more == 1 else "{n:,} other entries", n=more))
    return listed(names)


def like_misfits(cells: Sequence[Cell], units: Sequence[int], is_high: bool) -> Phrase:
    least, most = min(units), max(units)
    return Phrase(
        "The entries for {cells} are all {span} units too high in the last place, as from a poor table."
        if is_high
        else "The entries for {cells} are all {span} units too low in the last place, as from a poor table.",
        cells=_cells(cells),
        span=least if least == most else Phrase("{least} to {most}", least=least, most=most),
    )


def check(failure: str) -> Phrase:
    return joined([sentence(failure), Phrase("No entry explains it, so the fault lies in what was given.")])


def suspect(cell: Cell, likely: str) -> Phrase:
    return Phrase("The check would pass if {cell} were about {likely}.", cell=named(cell), likely=likely)


def miss(identity: Identity, gap: float) -> Phrase:
    if identity.failure:
        return Phrase(identity.failure, gap=gap)
    return Phrase("it must hold that {statement}, and it does not", statement=Phrase(identity.statement))


def once_others_corrected(identity: Identity) -> Phrase:
    return Phrase(
        "it must hold that {statement}, and once the other faults are put right it does not",
        statement=Phrase(identity.statement),
    )


def disagreement(misses: Sequence[str], cells: Sequence[Cell]) -> Phrase:
    n = len(misses) - 2
    more = sentence(Phrase("{n} other condition fails too" if n == 1 else "{n} other conditions fail too", n=n))
    which = Phrase("Nothing shows which of these is wrong: {cells}.", cells=_cells(cells))
    return joined([*map(sentence, misses[:2]), more if n > 0 else "", which])


def missing_link(cell: Cell, is_on_sheet: bool) -> Phrase:
    return Phrase(
        "nothing joins it to {cell}, which is illegible"
        if is_on_sheet
        else "nothing joins it to {cell}, which is not on the sheet",
        cell=named(cell),
    )


def missing_answer(cell: Cell, is_on_sheet: bool) -> Phrase:
    return Phrase(
        "the entry for {cell} is illegible" if is_on_sheet else "the entry for {cell} is not on the sheet",
        cell=named(cell),
    )


def unsure_input(cell: Cell) -> Phrase:
    return Phrase(
        "it follows from another value of {cell} than is written, and nothing confirms that one", cell=named(cell)
    )


def too_coarse(cell: Cell) -> Phrase:
    return Phrase("it rests on {cell}, which has too few places for it", cell=named(cell))


def unshown_choice(cell: Cell) -> Phrase:
    return Phrase("it rests on a choice that is not shown, which the entry for {cell} would supply", cell=named(cell))


def no_reading(misfits: int, checked: int) -> Phrase:
    return Phrase(
        "The sheet fits no reading: {misfits:,} of the {checked:,} entries that could be checked disagree with those "
        "above them. It may be of another form, or its entries may be under the wrong names.",
        misfits=misfits,
        checked=checked,
    )


def only_by_rounding(millimetres: float | None) -> Phrase:
    if millimetres is None:
        return Phrase("it misses what the written inputs give, and only their rounding for print could excuse that")
    return Phrase(
        "it lies {distance} from what the written inputs give, and only their rounding for print could excuse that",
        distance=distance(millimetres),
    )


def from_written_inputs(answers: Sequence[tuple[Cell, str]]) -> Phrase:
    each = [Phrase("{cell} should be {right}", cell=named(cell), right=right) for cell, right in answers[:_MOST_LISTED]]
    return Phrase("From the inputs as they are written, {values}.", values=listed(each))


def verdict(
    trusted: bool | None, gap: str, is_position: bool, checks_inputs: bool, absent: Sequence[Cell] = ()
) -> Phrase:
    answer = Phrase("What it gives of the result" if absent else "The final position" if is_position else "The result")
    if trusted is None:
        return Phrase("{answer} could not be checked: {gap}.", answer=answer, gap=Phrase(gap))
    if not trusted:
        return Phrase("{answer} cannot be trusted as written.", answer=answer)
    said = Phrase(
        "{answer} can be trusted." if checks_inputs else "{answer} follows from its inputs, which nothing has checked.",
        answer=answer,
    )
    return joined([Phrase("The sheet does not give {cells}.", cells=_cells(absent)), said]) if absent else said


def summary(checked: int, written: int, findings: Sequence[Finding], verdict: str) -> Phrase:
    if not checked and not findings:
        return Phrase("Nothing on this sheet could be checked: it holds no entry that follows from others.")
    found = kinds_of(findings) if findings else Phrase("no fault")
    return Phrase(
        "Checked {checked:,} of {entries}: {found}. {verdict}",
        checked=checked,
        entries=entries(written),
        found=found,
        verdict=joined([verdict, how_many_minor(findings)]),
    )


@lru_cache(maxsize=64)
def faultless(checked: int, written: int, is_position: bool, checks_inputs: bool) -> Phrase:
    """The summary of most of an archive's sheets, which is worth keeping."""
    return summary(checked, written, (), verdict(True, "", is_position, checks_inputs))


def kinds_of(findings: Sequence[Finding]) -> Phrase:
    kinds = Counter(finding.kind for finding in findings)
    return joined((of_kind(*pair) for pair in kinds.items()), COMMA)


def how_many_minor(findings: Sequence[Finding]) -> str:
    n = sum(finding.minor for finding in findings)
    return Phrase("{n:,} fault is minor." if n == 1 else "{n:,} faults are minor.", n=n) if n else ""


def of_kind(kind: str, n: int) -> Phrase:
    if kind == "slip":
        return Phrase("{n:,} slip" if n == 1 else "{n:,} slips", n=n)
    if kind == "blunder":
        return Phrase("{n:,} blunder" if n == 1 else "{n:,} blunders", n=n)
    if kind == "method":
        return Phrase("{n:,} difference of method" if n == 1 else "{n:,} differences of method", n=n)
    return Phrase("{n:,} failed check" if n == 1 else "{n:,} failed checks", n=n)
