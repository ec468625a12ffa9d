"""One cell of one sheet, explained: its rule, its source, the numbers put in, and what reads it."""

from typing import Any

from formcalc.auditing.auditor import audit_sheet
from formcalc.compute.bind import bind
from formcalc.compute.fill import work_out
from formcalc.core.notation import ILLEGIBLE
from formcalc.core.sheet import FORMAT, Sheet
from formcalc.engine.formula import formula
from formcalc.engine.graph import Cell
from formcalc.errors import FormcalcError, suggestion


def explain(sheet: Sheet, id: str) -> dict[str, Any]:
    """What `formcalc explain --format json` prints. Entries stand as written; blanks are worked out."""
    bound = bind(sheet)
    graph = bound.graph
    if id not in graph.by_id:
        halves = [other for other in graph.by_id if other.endswith("." + id)][:2]
        hint = f"; did you mean {' or '.join(halves)}?" if halves else suggestion(id, graph.by_id)
        raise FormcalcError(f"{graph.form} has no such cell{hint}", id, sheet.source)
    cell, report = graph.by_id[id], audit_sheet(sheet)
    try:
        computed = work_out(bind(report.corrected())).entries
    except FormcalcError:
        computed = []

    def worked(other: Cell) -> str | None:
        if (verdict := report.cells.get(other.id)) and verdict.expected:
            return verdict.expected
        entry = computed[other.index] if len(computed) == len(graph.cells) else None
        return other.notation.write(entry) if entry else None

    def put_in(other: Cell) -> str:
        """What the work went on with: the entry, unless that is blank, illegible or a slip."""
        verdict = report.cells.get(other.id)
        if verdict and verdict.written != ILLEGIBLE and verdict.verdict != "slip":
            return verdict.written
        return worked(other) or ILLEGIBLE

    verdict = report.cells.get(id)
    reads = [graph.cells[index] for index in cell.reads]
    return {
        "format": FORMAT,
        "form": graph.form,
        "cell": id,
        "label": cell.label,
        "notation": cell.notation.kind,
        "places": str(cell.places),
        "rule": formula(cell, graph.cells) or None,
        "source": bound.form.source + (f", equation {cell.equation}" if cell.equation else ""),
        "reads": {other.id: put_in(other) for other in reads},
        "worked": formula(cell, graph.cells, put_in) or None,
        "shortcuts": [shortcut.description for shortcut in cell.shortcuts],
        "written": verdict.written if verdict else None,
        "expected": worked(cell),
        "verdict": verdict.verdict if verdict else None,
        "findings": [finding.message for finding in report.findings if id == finding.cell or id in finding.spoiled],
        "read_by": [graph.cells[index].id for index in graph.readers[cell.index]],
    }
