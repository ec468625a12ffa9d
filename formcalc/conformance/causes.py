"""The likely cause of wrong answers: the other way of working the form that gives them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from formcalc.auditing.causes.other_methods import OtherMethod, other_ellipsoids, other_workings
from formcalc.auditing.causes.wrong_workings import wrong_rules
from formcalc.compute.bind import Bound
from formcalc.conformance.cases import Case
from formcalc.conformance.expected_steps import AnswerValue, Model, Step, expected_steps, result_step
from formcalc.conformance.judge_answer import Failure
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.engine.compiler import Rule
from formcalc.engine.graph import Graph
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError

Wrong = tuple[Case, Mapping[str, AnswerValue]]

_LAST_FIELD = re.compile(r"(.*?)(-?\d+\.(\d+))( n)?")
_FEWEST_PLACES = 2  # a term that was left out, and printed as 0.0, is not one that was rounded
_EVIDENCE = 40  # the first failures, by which the suspects are ranked
_SEARCH_CELLS = 2000  # trying every suspect is slow, so it is done only on failures with this many cells in all


class Suspect(NamedTuple):
    cause: str
    description: str


class CauseFinder:
    """A program has few faults, so the suspect that explains the most failures is tried first on each.

    One answer on its own may fit several, above all when it gives only results.
    """

    def __init__(self, failures: Iterable[Wrong]) -> None:
        self._budget = _SEARCH_CELLS
        fits: dict[Suspect, list[float]] = {}
        for case, answer_values in islice(failures, _EVIDENCE):
            for suspect, misfit in list(_fitting(case, answer_values, fits)) or self._search(case, answer_values):
                fits.setdefault(suspect, []).append(misfit)
        self._ranked = sorted(fits, key=lambda suspect: (-len(fits[suspect]), _closeness(fits[suspect])))

    def _search(self, case: Case, answer_values: Mapping[str, AnswerValue]) -> list[tuple[Suspect, float]]:
        if self._budget <= 0:
            return []
        self._budget -= len(case.bound.graph.cells)
        return sorted(_fitting(case, answer_values), key=lambda found: _closeness([found[1]]))

    def explain(self, case: Case, answer_values: Mapping[str, AnswerValue], failure: Failure) -> Failure:
        """The failure with its cause, where one is found."""
        if _is_cut_short(failure):
            return failure._replace(cause="precision", explanation="too few digits are printed")
        found = list(islice(_fitting(case, answer_values, self._ranked), 1)) or self._search(case, answer_values)
        if not found:
            return failure
        suspect = found[0][0]
        if suspect not in self._ranked:
            self._ranked.append(suspect)
        origin = _origin(Model.of(case.bound), _suspects(case.bound)[suspect]())
        return failure._replace(cause=suspect.cause, explanation=suspect.description, origin=origin)


def _closeness(misfits: Sequence[float]) -> float:
    """Rounded, so that suspects which differ only by the noise of floats keep their order."""
    return round(sum(misfits) / len(misfits), 4)


def _is_cut_short(failure: Failure) -> bool:
    """Whether the value is the right one, rounded to fewer places than the form needs."""
    got, expected = (_LAST_FIELD.fullmatch(text or "") for text in (failure.got, failure.expected))
    if not (got and expected) or (got[1], got[4]) != (expected[1], expected[4]):
        return False
    places = len(got[3])
    return _FEWEST_PLACES <= places < len(expected[3]) and abs(float(got[2]) - float(expected[2])) <= 0.6 / 10**places


def _suspects(bound: Bound) -> dict[Suspect, Callable[[], Model]]:
    right = Model.of(bound)
    suspects: dict[Suspect, Callable[[], Model]] = {
        Suspect(method.cause, f"worked {method.description}"): partial(_reworked, bound, right, method)
        for method in (*other_workings(bound), *other_ellipsoids(bound))
    }
    for (cause, description), rules in _slips(bound.graph).items():
        suspects[Suspect(cause, description)] = partial(right._replace, rules=rules)
    return suspects


@lru_cache(maxsize=32)
def _slips(graph: Graph) -> dict[tuple[str, str], dict[str, Rule]]:
    """Each slip's cause and description, and the rules that it changes: a slip in a loop is made in every row.

    Where several give the same answers, the one that reads most naturally comes first.
    """
    found: dict[tuple[str, str], dict[str, Rule]] = {}
    in_results = ((mistake, cell) for _, cell in graph.results for mistake in cell.mistakes)
    for (cause, description, change), cell in sorted(in_results, key=lambda slip: slip[0].description):
        assert cell.rule
        found.setdefault((cause, description), {})[result_step(cell.id)] = Rule(change(cell.rule.expression))
    for cell in sorted(graph.cells, key=lambda cell: cell.notation.logarithmic):
        for cause, description, expression in wrong_rules(cell, graph) if cell.rule else ():
            found.setdefault((cause, description), {}).setdefault(cell.id, Rule(expression))
    return found


def _reworked(bound: Bound, right: Model, method: OtherMethod) -> Model:
    """The same numbers put through the form on another ellipsoid, or with other options."""
    options = {**bound.options, **method.settings}
    ellipsoid = ELLIPSOIDS[options.pop("ellipsoid")] if "ellipsoid" in options else bound.ellipsoid
    graph = bound.form.graph(options, bound.texts, method.variant)
    return right._replace(graph=graph, constants=parameters(ellipsoid, options["length_unit"]).floats)


def _fitting(
    case: Case, answer_values: Mapping[str, AnswerValue], among: Iterable[Suspect] | None = None
) -> Iterator[tuple[Suspect, float]]:
    """The suspects under which the answer is right, of all or of some, each with its misfit."""
    suspects = _suspects(case.bound)
    for suspect in suspects if among is None else among:
        if suspect in suspects and (misfit := _misfit(case, answer_values, suspects[suspect])) <= 1:
            yield suspect, misfit


def _misfit(case: Case, answer_values: Mapping[str, AnswerValue], model: Callable[[], Model]) -> float:
    """The answer's worst difference from the model, as a share of its tolerance."""
    worst, results = 0.0, []
    try:
        for step in expected_steps(model(), answer_values):
            if (given := answer_values.get(step.name)) is None:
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


def _result_misfit(case: Case, step: Step, given: AnswerValue, shift: float) -> float:
    # The right way's tolerance: a wrong way must not fit just because it is ill-conditioned.
    return abs(step._replace(value=step.value + shift).difference(given)) / (case.tolerances[step.cell.id] or math.inf)


def _origin(right: Model, wrong: Model) -> str | None:
    """The first cell that the wrong way changes."""
    if wrong.rules:
        return next(iter(wrong.rules))
    try:
        values = {step.name: step.value for step in expected_steps(right, {})}
        changed = (step for step in expected_steps(wrong, {}) if not math.isclose(step.value, values.get(step.name, 0)))
        return next((step.name for step in changed), None)
    except (ArithmeticError, ValueError):
        return None
