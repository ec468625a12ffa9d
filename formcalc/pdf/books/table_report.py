"""The audit of a transcribed table, with a plot of each column's residuals."""

import math
from collections.abc import Sequence
from typing import BinaryIO

from formcalc.auditing.tables import table_wording
from formcalc.auditing.tables.table_audit import CheckedColumn, TableAudit
from formcalc.core.notation import Written
from formcalc.pdf.books.flow import Flow
from formcalc.pdf.books.volume import MARGIN, Volume
from formcalc.pdf.draw.document import Document
from formcalc.pdf.draw.pen import GREY, INK, PRINT, RED, Pen, circle, line
from formcalc.pdf.layout.paper import paper_size

_BAND, _FAINT = "0.92 0.92 0.9", "0.78 0.78 0.78"
_PLOT_HEIGHT, _AXIS = 66, 34


def draw_table_audits(audits: Sequence[TableAudit], stream: BinaryIO, paper: str) -> None:
    volume = Volume(stream, paper, f"Audit of a table: {audits[0].table.definition.title}", audits[0].summary)
    for audit in audits:
        _Report(volume, audit).draw()
    volume.save()


def add_table_audit(document: Document, audit: TableAudit, paper: str) -> None:
    _Report(_Inserted(document, paper), audit).draw()


class _Inserted(Volume):
    """Its pages go into a report that has others."""

    def __init__(self, document: Document, paper: str) -> None:
        self._document, self._size = document, paper_size(paper)
        self.width, self.height = (side - 2 * MARGIN for side in self._size)
        self.setter = document.press.setter
        self.pen = Pen(self.setter)

    def bookmark(self, title: str) -> None:
        pass

    def turn(self, numbered: bool = True) -> None:
        code = self._page_code()
        self._document.add_painted(self._size, MARGIN, lambda canvas: canvas.addLiteral(code))
        self.pen = Pen(self.setter)


class _Report(Flow):
    def __init__(self, volume: Volume, audit: TableAudit) -> None:
        super().__init__(volume)
        self.audit = audit

    def draw(self) -> None:
        audit = self.audit
        self.volume.bookmark(audit.table.source)
        self.paragraph(f"Audit of a table: {audit.table.definition.title}", "bold", 14.5)
        self.paragraph(audit.table.source, "italic", 9.5, GREY)
        self.rule(1.1)
        self.paragraph(audit.summary, "bold", 11, RED if audit.findings else PRINT)
        for statement in table_wording.statements(audit):
            self.paragraph(statement, "print", 9.5)
        self.heading("Residuals", 2 * _PLOT_HEIGHT)
        key = "Written less right, in units of the last place. The band is the tolerance, and rings mark misprints."
        self.paragraph(key + " The scale is logarithmic outside the band.", "italic", 8.5, GREY)
        for column in audit.columns:
            self.room_for(_PLOT_HEIGHT + 31)
            _Plot(self.volume, audit, column, self.y + 18).draw()
            self.y += _PLOT_HEIGHT + 31
        self.listing(
            "Misprints" + " and misreadings" * any(one.misread for one in audit.findings),
            *table_wording.misprints(audit),
        )
        self.listing("Columns", *table_wording.tallies(audit))
        self.listing("Ellipsoids, by fit", *table_wording.ranking(audit))
        self.volume.turn()


class _Plot:
    """One column's residuals against the argument."""

    def __init__(self, volume: Volume, audit: TableAudit, column: CheckedColumn, top: float) -> None:
        self.pen: Pen = volume.pen
        self.table, self.tolerance, self.column = audit.table, audit.tolerance, column
        self.top, self.middle, self.right = top, top + _PLOT_HEIGHT / 2, volume.width
        self.first, self.last = min(self.table.arguments), max(self.table.arguments)
        self.band = max(audit.tolerance, 1)
        largest = max((abs(residual) for residual in column.comparison.residuals if residual), default=0)
        self.decades = max(1, math.ceil(math.log10(max(largest, 5 * self.band))))

    def x(self, argument: int) -> float:
        share = (argument - self.first) / (self.last - self.first) if self.last > self.first else 0.5
        return _AXIS + 5 + share * (self.right - _AXIS - 10)

    def y(self, residual: float) -> float:
        """The band takes two fifths of the height, however large the misprints are."""
        share = 0.4 * abs(residual) / self.band
        if abs(residual) > self.band:
            share = 0.46 + 0.54 * math.log10(abs(residual) / self.band) / (self.decades - math.log10(self.band))
        return self.middle - math.copysign(share * (_PLOT_HEIGHT / 2 - 4), residual)

    def draw(self) -> None:
        pen, comparison, verdicts = self.pen, self.column.comparison, self.column.verdicts
        pen.text(_AXIS, self.top - 3.5, comparison.column.label, "bold", 9.5)
        pen.stroke(self.box(self.y(self.tolerance), self.y(-self.tolerance)), _BAND, 0.1, fill=_BAND)
        self.axes()
        if verdicts.offset:
            height = self.y(verdicts.offset)
            pen.stroke(line((_AXIS, height), (self.right, height)), RED, 0.5, "3 2")
            pen.text(self.right, self.top - 3.5, f"offset {verdicts.offset:+,}", "italic", 8.5, RED, "right")
        dots, rings = set(), set()
        for index, (entry, residual) in enumerate(zip(comparison.entries, comparison.residuals, strict=True)):
            # A wrong n or dash has no size, and stands at the top. Points that would coincide are drawn once.
            x = round(2 * self.x(self.table.arguments[entry.row])) / 2
            point = x, round(self.y(10**self.decades if residual is None else residual), 1)
            dots.add(point)
            if index in verdicts.misprints:
                rings.add(point)
        weight = 2.4 if len(dots) < 130 else 1.7 if len(dots) < 500 else 1.1
        pen.stroke(" ".join(line(point, point) for point in sorted(dots)), INK, weight)
        if rings:
            pen.stroke(" ".join(circle(x, y, 2.7) for x, y in sorted(rings)), RED, 0.8)

    def box(self, top: float, foot: float) -> str:
        return line((_AXIS, top), (self.right, top), (self.right, foot), (_AXIS, foot), (_AXIS, top))

    def axes(self) -> None:
        pen, foot = self.pen, self.top + _PLOT_HEIGHT
        far = f"{10**self.decades:,}" if self.decades < 5 else f"1e{self.decades}"
        for value, label in ((0, "0"), (self.band, f"{self.band:g}"), (10**self.decades, far)):
            for side, sign in ((1, "+"), (-1, "−")) if value else ((1, ""),):
                height = self.y(side * value)
                pen.stroke(line((_AXIS - 2, height), (_AXIS if value else self.right, height)), _FAINT, 0.4)
                pen.text(_AXIS - 4, height + 2.2, sign + label, "print", 7, GREY, "right")
        for argument, label in self.ticks():
            pen.stroke(line((self.x(argument), foot), (self.x(argument), foot + 2.5)))
            pen.text(self.x(argument), foot + 10, label, "print", 7, GREY, "centre")
        pen.stroke(self.box(self.top, foot))

    def ticks(self) -> list[tuple[int, str]]:
        """Up to ten round arguments."""
        table, angles = self.table, self.table.definition.angles
        is_angle, one = table.definition.argument.is_angle, 10**table.argument_places
        steps = [
            digit * 10**power for power in range(table.argument_places + 1 if is_angle else 440) for digit in (1, 2, 5)
        ]
        if is_angle:
            sizes = (1, angles.base, angles.degree)
            steps += [one * size * count for size in sizes for count in (1, 2, 5, 10, 15, 30, 90)]
        step = min(step for step in steps if 9 * step >= self.last - self.first)
        arguments = range(-(-self.first // step) * step, self.last + 1, step)
        if is_angle:
            return [(units, angles.marked(Written(units, table.argument_places))) for units in arguments]
        return [(units, table.argument_text(units)) for units in arguments]
