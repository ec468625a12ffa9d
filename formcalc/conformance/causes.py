"""The likely cause of wrong answers: the other way of working the form that gives them."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from formcalc.auditing.whole_sheet import Theory, _theories
from formcalc.binding import Bound
from formcalc.conformance.cases import Case
from formcalc.conformance.following import Model, Reading, Step, follow
from formcalc.conformance.judging import Failure
from formcalc.conformance.misworkings import misworkings
from formcalc.ellipsoid import ELLIPSOIDS
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError

Wrong = tuple[Case, Mapping[str, Reading]]

_EVIDENCE_CELLS = 1500  # the first failures are tried against every suspect, until they have this many cells
_LATER_SEARCHES = 30  # of failures after those that no suspect found so far explains


class Suspect(NamedTuple):
    cause: str
    description: str


class Detective:
    """A program has few faults, so the suspect that explains the most failures is tried first on each.

    One answer on its own may fit several, above all when it gives only results.
    """

    def __init__(self, failures: Iterator[Wrong]) -> None:
        fits: dict[Suspect, list[float]] = {}
        cells = 0
        for number, (case, readings) in enumerate(failures, 1):
            for suspect, misfit in _search(case, readings):
                fits.setdefault(suspect, []).append(misfit)
            cells += len(case.bound.graph.cells)
            if cells >= _EVIDENCE_CELLS and number >= 4:
                break
        self._ranked = sorted(fits, key=lambda suspect: (-len(fits[suspect]), _closeness(fits[suspect])))
        self._searches = _LATER_SEARCHES

    def explain(self, case: Case, readings: Mapping[str, Reading], failure: Failure) -> Failure:
        """The failure with its cause, where one is found."""
        suspects = _suspects(case.bound)
        fitting = (known for known in self._ranked if known in suspects and _fits(case, readings, suspects[known]))
        suspect = next(fitting, None)
        if suspect is None and _is_cut_short(failure):
            return failure._replace(cause="precision", explanation="too few digits are printed")
        if suspect is None and self._searches:
            self._searches -= 1
            suspect, _ = min(_search(case, readings), key=lambda found: _closeness([found[1]]), default=(None, 0))
            self._ranked += [suspect] if suspect else []
        if suspect is None:
            return failure
        origin = _origin(Model.of(case.bound), suspects[suspect]())
        return failure._replace(cause=suspect.cause, explanation=suspect.description, origin=origin)


def _closeness(misfits: Sequence[float]) -> float:
    """Rounded, so that suspects which differ only by the noise of floats keep their order."""
    return round(sum(misfits) / len(misfits), 4)


def _is_cut_short(failure: Failure) -> bool:
    texts = [re.fullmatch(r"(.*?)(-?\d+\.(\d+))( n)?", text or "") for text in (failure.got, failure.expected)]
    got, expected = texts
    if not (got and expected) or (got[1], got[4]) != (expected[1], expected[4]) or len(got[3]) >= len(expected[3]):
        return False
    return abs(float(got[2]) - float(expected[2])) <= 0.6 * 10.0 ** -len(got[3])


def _suspects(bound: Bound) -> dict[Suspect, Callable[[], Model]]:
    right = Model.of(bound)
    suspects: dict[Suspect, Callable[[], Model]] = {
        Suspect(theory.cause, f"worked {theory.description}"): partial(_reworked, bound, right, theory)
        for theory in _theories(bound, only_variants=False)
    }
    for (cause, description), rules in misworkings(bound.graph).items():
        suspects[Suspect(cause, description)] = partial(right._replace, rules=rules)
    return suspects


def _reworked(bound: Bound, right: Model, theory: Theory) -> Model:
    """The same numbers put through the form on another ellipsoid, or with other options."""
    options = {**bound.options, **theory.settings}
    ellipsoid = ELLIPSOIDS[options.pop("ellipsoid")] if "ellipsoid" in options else bound.ellipsoid
    graph = bound.method.graph(options, bound.texts, theory.variant)
    return right._replace(graph=graph, constants=parameters(ellipsoid, options["length_unit"]).floats)


def _search(case: Case, readings: Mapping[str, Reading]) -> Iterator[tuple[Suspect, float]]:
    for suspect, model in _suspects(case.bound).items():
        if (misfit := _misfit(case, readings, model)) <= 1:
            yield suspect, misfit


def _fits(case: Case, readings: Mapping[str, Reading], model: Callable[[], Model]) -> bool:
    return _misfit(case, readings, model) <= 1


def _misfit(case: Case, readings: Mapping[str, Reading], model: Callable[[], Model]) -> float:
    """The answer's worst difference from the model, as a share of its tolerance."""
    worst, results = 0.0, []
    try:
        for step in follow(model(), readings):
            if (given := readings.get(step.name)) is None:
                continue
            if step.cell.index < 0:
                results.append((step, given))
            elif (worst := max(worst, step.misfit(given))) > 1:
                return math.inf
    except (ArithmeticError, ValueError, FormcalcError):
        return math.inf
    # A solver of the true geodesic differs from the form by the form's own error, on any ellipsoid.
    errors = {name: true.value - case.exact[name].value for name, true in case.geodesic.items()}
    ways = (
        max((_result_misfit(case, step, given, shifts.get(step.cell.id, 0)) for step, given in results), default=0.0)
        for shifts in ({}, errors)
    )
    return max(worst, min(ways))


def _result_misfit(case: Case, step: Step, given: Reading, shift: float) -> float:
    # The right way's tolerance: a wrong way must not fit just because it is ill-conditioned.
    return abs(step._replace(value=step.value + shift).difference(given)) / (case.tolerances[step.cell.id] or math.inf)


def _origin(right: Model, wrong: Model) -> str | None:
    """The first cell that the wrong way changes."""
    if wrong.rules:
        return next(iter(wrong.rules))
    try:
        values = {step.name: step.value for step in follow(right, {})}
        changed = (step for step in follow(wrong, {}) if not math.isclose(step.value, values.get(step.name, 0)))
        return next((step.name for step in changed), None)
    except (ArithmeticError, ValueError):
        return None
