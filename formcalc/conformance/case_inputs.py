"""The ids and inputs of a set of cases. They depend on the form and the seed, and on nothing else."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count
from random import Random
from typing import NamedTuple

from formcalc.auditing.auditor import audit_sheet
from formcalc.compute.bind import Bound
from formcalc.compute.fill import work_out
from formcalc.conformance.subjects import Subject
from formcalc.core.notation import Text
from formcalc.core.sheet import HALVES, Sheet
from formcalc.engine.arithmetic import HandWork
from formcalc.engine.compiler import Rule
from formcalc.engine.expression import Expr
from formcalc.engine.graph import Cell
from formcalc.errors import FormcalcError

_SPARE_PLACES = 3  # of a number that stands for its logarithm, so that the logarithm comes out the same


class CaseInputs(NamedTuple):
    id: str
    sheet: Sheet  # the inputs alone
    printed: Mapping[str, str] = {}  # a worked example's entries


def endless_cases(subject: Subject, seed: int, named: list[CaseInputs]) -> Iterator[CaseInputs]:
    """Cases without end. Random and named ones alternate, so that a set of any size has both."""
    sample = subject.form.sample
    if sample is None:
        yield from named
        return
    for number in count(1):
        id = f"{subject.name}/seed-{seed}/{number}"
        yield CaseInputs(id, _inputs(subject, Sheet(subject.name, sample(Random(id)))))
        yield from named[number - 1 : number]


def named_cases(subject: Subject) -> list[CaseInputs]:
    """The hard cases, then the worked examples as printed and as corrected."""
    cases = [
        CaseInputs(f"{subject.name}/{name}{half}", _inputs(subject, line))
        for name, entries in subject.form.hard_cases().items()
        for half, line in _single_lines(Sheet(subject.name, entries))
    ]
    for name, printed in subject.examples():
        states = {"as-printed": printed}
        if (corrected := audit_sheet(printed).corrected()).entries != printed.entries:
            states["as-corrected"] = corrected
        for state, sheet in states.items():
            for half, line in _single_lines(sheet):
                if inputs := _workable(subject, line):
                    cases.append(CaseInputs(f"{subject.name}/{name}{half}/{state}", inputs, line.entries))
    return cases


def _single_lines(sheet: Sheet) -> Iterator[tuple[str, Sheet]]:
    """Each half of a pair on its own, so that all of a form's cases have one shape."""
    halves = [half for half in HALVES if any(id.startswith(f"{half}.") for id in sheet.entries)]
    for half in halves:
        entries = {id.partition(".")[2]: text for id, text in sheet.entries.items() if id.startswith(f"{half}.")}
        yield f"-{half}", replace(sheet, entries=entries)
    if not halves:
        yield "", sheet


def _workable(subject: Subject, example: Sheet) -> Sheet | None:
    """An example's inputs, or None where some are lost, illegible or impossible."""
    try:
        inputs = _inputs(subject, example)
        bound = subject.bind(inputs)
        entries = work_out(bound).entries
    except FormcalcError:
        return None
    return inputs if all(entries[index] for index in bound.graph.answers) else None


def _inputs(subject: Subject, sheet: Sheet) -> Sheet:
    """The entries that the work starts from, plainly written.

    A program need take only one kind of input: a number is given in place of its logarithm, and an
    input that is the sum of two others is given beside them.
    """
    bound = subject.bind(sheet)
    cells = bound.graph.cells
    work = HandWork(bound.graph, bound.constants)
    known: set[int] = set()
    for cell in cells:
        given = bound.written.get(cell.index)
        if cell.rule and known.issuperset(cell.reads):
            known.add(cell.index)
            if cell.enterable and _is_sum(cell) and (entry := work.evaluate(cell.rule, cell.notation, cell.places)):
                work.enter(cell, entry)
        elif given and cell.enterable and not (given.flaw or given.modulus):
            known.add(cell.index)
            work.enter(cell, given)
    for cell in cells:
        if cell.rule and cell.rule.expression.op == "cell" and cell.notation.logarithmic and work.entries[cell.index]:
            _replace_logarithm(work, cell)
    return replace(sheet, entries=dict(_texts(bound, work)), header={}, source="")


def _is_sum(cell: Cell) -> bool:
    assert cell.rule
    return not cell.notation.logarithmic and cell.rule.expression.op in ("add", "sub")


def _replace_logarithm(work: HandWork, logarithm: Cell) -> None:
    number = work.graph.cells[logarithm.reads[0]]
    antilog = Rule(Expr("cell", detail=logarithm.index))
    work.entries[number.index] = work.evaluate(antilog, number.notation, number.places + _SPARE_PLACES)
    work.entries[logarithm.index] = None


def _texts(bound: Bound, work: HandWork) -> Iterator[tuple[str, str]]:
    for cell, entry in zip(bound.graph.cells, work.entries, strict=True):
        if entry:
            yield cell.id, cell.notation.write(entry)
        elif isinstance(cell.notation, Text) and cell.id in bound.texts:
            yield cell.id, bound.texts[cell.id]
