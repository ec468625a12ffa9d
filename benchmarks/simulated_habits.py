"""Sound sheets as other computers would have written them. Nothing here uses the audit, or a form's declared habits."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from simulated_computer import Computer

from formcalc import Sheet, fill
from formcalc.compute.bind import bind
from formcalc.core.notation import Angle, Text, Written
from formcalc.engine.graph import Cell


def _rewritten(computer: Computer, change: Callable[[Cell, Written], Written | str | None]) -> Sheet:
    entries = dict(computer.sheet().entries)
    for cell, entry in zip(computer.cells, computer.work.entries, strict=True):
        if entry and cell.index not in computer.bound.written and (changed := change(cell, entry)):
            entries[cell.id] = changed if isinstance(changed, str) else cell.notation.write(changed)
    return replace(computer.bound.sheet, entries=entries)


def _name(cell: Cell) -> str:
    return cell.id.rpartition(".")[2]


def no_n(computer: Computer) -> Sheet:
    return _rewritten(computer, lambda cell, entry: entry._replace(sign=abs(entry.sign)))


def no_signs(computer: Computer) -> Sheet:
    def unsigned(cell: Cell, entry: Written) -> Written:
        return entry._replace(
            sign=abs(entry.sign), units=entry.units if cell.notation.logarithmic else abs(entry.units)
        )

    return _rewritten(computer, unsigned)


def other_sign_of_closure(computer: Computer) -> Sheet:
    return _rewritten(
        computer, lambda cell, entry: entry._replace(units=-entry.units) if _name(cell) == "closure" else None
    )


def reciprocal_factors(computer: Computer) -> Sheet:
    factors = ("log_A", "log_B", "log_N", "log_f1", "log_f2", "log_m")
    return _rewritten(
        computer, lambda cell, entry: entry._replace(units=-entry.units) if _name(cell) in factors else None
    )


def corrections_in_the_place_before(computer: Computer) -> Sheet:
    side_sum = r"f\d_\w+|half_f5_u2|nu_\w+"

    def tenth(cell: Cell, entry: Written) -> Written | None:
        if re.fullmatch(rf"log_(f[4-9]|nu|{side_sum})", _name(cell)) and not re.match("log_f[1-3]$", _name(cell)):
            return entry._replace(units=entry.units - 10**entry.places)
        is_correction = re.fullmatch(rf"corr_\w+|arcsin\w*|{side_sum}", _name(cell))
        return entry._replace(places=entry.places + 1) if is_correction else None

    return _rewritten(computer, tenth)


def seconds_alone(computer: Computer) -> Sheet:
    def seconds(cell: Cell, entry: Written) -> str | None:
        is_corrected = re.fullmatch(r"spherical\d|plane\d|adjusted|mean_azimuth", _name(cell))
        return cell.notation.write(entry).split()[-1] if is_corrected and isinstance(cell.notation, Angle) else None

    return _rewritten(computer, seconds)


def unequal_shares(computer: Computer) -> Sheet:
    """A part of one correction is moved to another, where that keeps the angles closed."""
    cells, entries = computer.bound.graph.by_id, computer.work.entries
    if "correction1" in cells:
        moved = computer.generator.randrange(5, 100)
        one, other = (cells[f"correction{n}"] for n in computer.generator.sample((1, 2, 3), 2))
        shares = {
            cell.index: Written(entries[cell.index].units + by, 2) for cell, by in ((one, moved), (other, -moved))
        }
        computer.work = computer.worked(shares)
    elif "sum_pvv" in cells:  # adjusted by weights that the page does not give
        sheet = fill(computer.bound.sheet).sheet
        return replace(
            sheet, entries={id: text for id, text in sheet.entries.items() if re.search(r"rows.*(?<!weight)$", id)}
        )
    return computer.sheet()


def own_radius(computer: Computer) -> Sheet:
    """A triangle's excess is taken on a sphere, and any other sheet is on a spheroid that has no name.

    Half the spheres are the usual one of 6,371 km, and the rest are of any radius between the earth's two.
    """
    if (cell := computer.bound.graph.by_id.get("log_m")) and "excess" in computer.bound.graph.by_id:
        radius = computer.generator.choice((6_371_000, computer.generator.uniform(6_356_000, 6_379_000)))
        log_m = math.log10(math.degrees(3600) / (2 * radius**2)) + 10
        computer.work = computer.worked({cell.index: cell.notation.read(f"{log_m:.5f}")})
        return computer.sheet()
    outcome = fill(computer.bound.sheet, ellipsoid="a=6372400,rf=320")
    # Field work that was made to close on another spheroid is not sound on this one.
    return computer.sheet() if outcome.warnings else replace(outcome.sheet, ellipsoid=None)


def extra_places(computer: Computer) -> Sheet:
    """A program, which rounds only what it prints."""
    inputs = computer.bound.sheet
    exact = bind(fill(inputs, arithmetic="exact").sheet)
    entries = dict(inputs.entries)
    for index, entry in exact.written.items():
        cell = exact.graph.cells[index]
        if cell.id not in entries and not isinstance(cell.notation, Text):
            units = round(Fraction(entry.units) * Fraction(10) ** (cell.places - entry.places))
            entries[cell.id] = cell.notation.write(cell.notation.make(units, cell.places, entry.sign))
    return replace(inputs, entries=entries)


HABITS = (
    no_n,
    no_signs,
    other_sign_of_closure,
    reciprocal_factors,
    corrections_in_the_place_before,
    seconds_alone,
    unequal_shares,
    own_radius,
    extra_places,
)


def changes_the_sheet(form: str, habit: Callable[[Computer], Sheet], seed: int | str) -> bool:
    computer = Computer(form, Random(f"{form} {habit.__name__} {seed}"))
    return computer.sheet().entries != habit(computer).entries


def habitual_sheet(form: str, habit: Callable[[Computer], Sheet], seed: int | str, missing: float = 0.0) -> Sheet:
    """A share of the computed entries is left out."""
    generator = Random(f"{form} {habit.__name__} {seed}")
    computer = Computer(form, generator)
    sheet, inputs = habit(computer), computer.bound.texts
    kept = {id: text for id, text in sheet.entries.items() if id in inputs or generator.random() >= missing}
    return replace(sheet, entries=kept)
