"""Holding one answer against its case."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from formcalc.catalog.parts.geodesic import separation
from formcalc.conformance.answers import Answer
from formcalc.conformance.cases import Case
from formcalc.conformance.expected_steps import AnswerValue, Model, Step, expected_steps, result_step
from formcalc.conformance.records import restated
from formcalc.conformance.values import answered, spelt_like
from formcalc.errors import FormcalcError, suggestion

POSITION = "position_mm"


class Failure(NamedTuple):
    cause: str
    message: str
    cell: str | None = None  # the first that diverges: a cell's id, or `result.` and a result's name
    got: str | None = None
    expected: str | None = None
    explanation: str = ""  # the likely cause in words
    origin: str | None = None  # the cell where that enters the work


class Verdict(NamedTuple):
    id: str
    failure: Failure | None = None
    geodesic: bool = False  # it passed as the true geodesic's answer, and not as the form's
    errors: Mapping[str, float] = {}  # how far each result is from the form's exact one
    unknown: tuple[str, ...] = ()  # the answer's fields that the form does not have
    answer_values: Mapping[str, AnswerValue] = {}  # of a wrong answer, for its cause to be looked for


def judge(case: Case, answers: list[Answer]) -> Verdict:
    """The verdict on all that was given for one case. A wrong value's cause is still `unknown`."""
    if not answers:
        return Verdict(case.id, Failure("missing", "no answer"))
    if len(answers) > 1:
        places = " and ".join(answer.place for answer in answers)
        return Verdict(case.id, Failure("repeated", f"answered more than once, at {places}"))
    try:
        answer_values, unknown = _readings(case, answers[0])
    except FormcalcError as error:
        return Verdict(case.id, Failure("malformed", f"{answers[0].place}: {error}", error.cell))

    wrong_result = _wrong_result(case, case.exact, answer_values)
    geodesic = bool(wrong_result and case.geodesic) and not _wrong_result(case, case.true_results, answer_values)
    failure = _wrong_cell(case, answer_values) or (None if geodesic else wrong_result)
    errors = _errors(case, answer_values)
    if failure and failure is wrong_result and _is_nearer_the_geodesic(case, failure, answer_values):
        failure = failure._replace(message=f"{failure.message}; it is nearer the true geodesic than the form's answer")
    if failure:
        return Verdict(case.id, failure, False, errors, unknown, answer_values)
    if lacking := _lacking(case, answer_values):
        names = ", ".join(lacking[:6]) + ", …" * (len(lacking) > 6)
        failure = Failure("missing", f"the answer lacks {names}", result_step(lacking[0]))
    return Verdict(case.id, failure, geodesic, errors, unknown)


def _readings(case: Case, answer: Answer) -> tuple[dict[str, AnswerValue], tuple[str, ...]]:
    """The answer's values by the name of their step, and its fields that are no part of the form."""
    if answer.flaw:
        raise FormcalcError(answer.flaw)
    cells, answer_values, unknown = case.bound.graph.by_id, {}, []
    named = [(id, cells.get(id), given) for id, given in answer.entries.items()]
    for name, given in answer.result.items():
        if name in case.exact:
            named.append((result_step(name), case.exact[name].cell, given))
        elif name in cells and name not in answer.entries:
            named.append((name, cells[name], given))
        else:
            unknown.append(name)
    for name, cell, given in named:
        if cell is None:
            raise FormcalcError(f"{case.bound.graph.form} has no such cell{suggestion(name, cells)}", name[:60])
        if cell.notation.kind != "text":
            try:
                answer_values[name] = answered(cell, given)
            except FormcalcError as error:
                raise FormcalcError(error.cause, name) from None
    return answer_values, tuple(unknown)


def _failure(step: Step, given: AnswerValue, tolerance: float) -> Failure:
    expected, difference = spelt_like(step, given), abs(step.difference(given))
    size = "its sign differs" if given.sign and math.isinf(difference) else ""
    if math.isfinite(difference):
        unit = "″" if step.cell.notation.kind == "angle" else ""
        size = f"off by {difference:.2g}{unit}, where {tolerance:.2g}{unit} is allowed"
    message = f"{step.name} is {given.text}, not {expected}" + (f" ({size})" if size else "")
    return Failure("unknown", message, step.name, given.text, expected)


def _wrong_cell(case: Case, answer_values: Mapping[str, AnswerValue]) -> Failure | None:
    """The first cell that does not follow from the cells above it."""
    if not answer_values.keys().isdisjoint(case.bound.graph.by_id):
        # Where floats cannot go on, as at a division by a rounded zero, the results still decide.
        with suppress(ArithmeticError, ValueError):
            for step in expected_steps(Model.of(case.bound), answer_values):
                if step.cell.index >= 0 and (given := answer_values.get(step.name)) and step.misfit(given) > 1:
                    return _failure(step, given, step.tolerance)
    return None


def _wrong_result(case: Case, rights: Mapping[str, Step], answer_values: Mapping[str, AnswerValue]) -> Failure | None:
    for name, step in rights.items():
        if (given := answer_values.get(step.name)) and abs(step.difference(given)) > case.tolerances[name]:
            return _failure(step, given, case.tolerances[name])
    return None


def _is_nearer_the_geodesic(case: Case, failure: Failure, answer_values: Mapping[str, AnswerValue]) -> bool:
    """In the result that failed, so that the program may be a better method and not a wrong one."""
    return any(
        abs(true.difference(answer_values[true.name])) < abs(case.exact[name].value - true.value)
        for name, true in case.geodesic.items()
        if true.name == failure.cell
    )


def _lacking(case: Case, answer_values: Mapping[str, AnswerValue]) -> list[str]:
    """The results that the form is for, and that the answer gives neither as such nor as their cells."""
    graph = case.bound.graph
    answers = [graph.cells[index] for index in graph.answers if graph.cells[index].id not in answer_values]
    return [
        name
        for name, step in case.exact.items()
        if step.name not in answer_values
        and (step.value or not step.cell.notation.logarithmic)
        and any(cell.index in step.cell.reads or cell.reads == step.cell.reads for cell in answers if cell.rule)
    ]


def _errors(case: Case, answer_values: Mapping[str, AnswerValue]) -> dict[str, float]:
    repeats = restated(case.bound)
    errors = {
        name: step.difference(given)
        for name, step in case.exact.items()
        if name not in repeats and (given := answer_values.get(step.name))
    }
    if "lat2" in errors and "lon2" in errors:
        lat, lon = case.exact["lat2"].value, case.exact["lon2"].value
        metres = separation(case.bound.ellipsoid, lat, lon, lat + errors["lat2"], lon + errors["lon2"])
        errors[POSITION] = 1000 * metres
    return {name: abs(error) for name, error in errors.items() if math.isfinite(error)}
