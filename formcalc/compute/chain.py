"""A chain of triangles: from one known line and the observed angles to every side and position.

A chain is written as a position sheet for the known line, with a row for each triangle.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations
from typing import Any, NamedTuple

from formcalc import limits
from formcalc.catalog import find_form, form_for
from formcalc.catalog.parts.closures import CLOSURE_LIMIT
from formcalc.catalog.parts.geodesic import separation
from formcalc.compute.bind import bind
from formcalc.compute.fill import Filled, fill, filled_options
from formcalc.compute.overlaps import overlapping
from formcalc.core.names import Names
from formcalc.core.rows import Row, is_row_id, joined_rows, row_id, row_name, rows_of
from formcalc.core.sheet import Sheet
from formcalc.engine.form import Problem
from formcalc.errors import FormcalcError, raise_all, suggestion

_NAMES = ("station1", "station2", "station3")
_COLUMNS = (*_NAMES, *(f"{column}{n}" for column in ("observed", "weight") for n in (1, 2, 3)))
_LINE_NAMES = ("from", "station")


class _Position(NamedTuple):
    phi: str
    lam: str


class _Line(NamedTuple):
    alpha: str
    log_s: str


@dataclass
class _Link:
    """One triangle of the chain."""

    number: int
    names: list[str]
    entries: dict[str, str]  # its angles and weights, in plain text
    unadjusted: str = ""  # why the figure that it lies in could not be adjusted


def fill_chain(chain: Sheet) -> list[Filled]:
    """The known line's sheet, then each figure's, each triangle's, and each pair of positions."""
    try:
        return _Chain(chain).sheets()
    except FormcalcError as error:
        raise _relocated(error, chain.source) from None


def _relocated(error: FormcalcError, source: str, row: str = "") -> FormcalcError:
    problems = [_relocated(problem, source, row) for problem in error.problems]
    cell = error.cell
    if row:
        cell = f"{row}.{cell}" if cell in _COLUMNS else ": ".join(filter(None, (row, cell)))
    return FormcalcError(error.cause, cell, source, problems)


@contextmanager
def _in_row(number: int) -> Iterator[None]:
    try:
        yield
    except FormcalcError as error:
        raise _relocated(error, "", row_name(number)) from None


class _Chain:
    def __init__(self, chain: Sheet) -> None:
        self.chain = chain
        self.form = form = find_form(chain.form)
        if form.problem is not Problem.DIRECT:
            usual = form_for(Problem.DIRECT).id
            raise FormcalcError(f"a chain's form is a direct position form, such as {usual}", "form")
        self.triangle = form_for(Problem.TRIANGLE)
        triangle_only = self.triangle.all_options.keys() - form.all_options.keys()
        self.settled = form.settle({key: value for key, value in chain.options.items() if key not in triangle_only})
        self.header = {key: text for key, text in chain.header.items() if key not in _LINE_NAMES}
        self.latitude = form.graph(self.settled, form.outline).by_id["phi1"].notation
        self.names = Names()
        self.positions: dict[str, _Position] = {}
        self.lines: dict[tuple[str, str], _Line] = {}

    def sheets(self) -> list[Filled]:
        rows = rows_of(self.chain.entries)
        if not rows:
            raise FormcalcError("a chain needs a row for each triangle", "rows")
        known = self._known_line()
        links = self._links(rows)
        groups = {group[0]: group for group in overlapping([link.names for link in links], self.positions)}
        figures, triangles, pairs = [], [], []
        for index, link in enumerate(links):
            if index in groups:
                figures += self._adjusted([links[member] for member in groups[index]])
            with _in_row(link.number):
                triangle, pair = self._worked(link)
            triangles.append(triangle)
            pairs.append(pair)
        return [known, *figures, *triangles, *pairs]

    def _sheet(self, form_id: str, entries: Mapping[str, str], names: Mapping[str, str], **own: Any) -> Sheet:
        """A sheet with those of the chain's options that its form has, and with the chain's conventions."""
        form, chain = find_form(form_id), self.chain
        options = dict(chain.options)
        if form is not self.form:
            options |= {name: self.settled[name] for name in ("azimuth_from", "longitude_positive")}
            options["places"] = max(self.settled["places"], form.places)
            options = {name: value for name, value in options.items() if str(value) != str(form.defaults.get(name))}
        kept = {name: value for name, value in options.items() if name in form.all_options}
        ellipsoid = chain.ellipsoid or self.form.ellipsoid
        return Sheet(form_id, entries, ellipsoid, kept | own, {**self.header, **names}, chain.source)

    def _filled(self, form: str, entries: Mapping[str, str], names: Mapping[str, str], **own: Any) -> Filled:
        """`entries` are in plain text, however the chain was typed."""
        sheet = self._sheet(form, entries, names, **own)
        return fill(replace(sheet, options=filled_options(sheet.options, find_form(form).defaults)))

    def _plain(self, form: str, entries: Mapping[str, str]) -> dict[str, str]:
        """Entries as the user typed them, rewritten so that they can stand beside computed ones."""
        bound = bind(self._sheet(form, entries, {}))
        cells = {bound.graph.cells[index]: written for index, written in bound.written.items()}
        raise_all(FormcalcError(written.flaw, cell.id) for cell, written in cells.items() if written.flaw)
        return dict(bound.texts) | {cell.id: cell.notation.write(written) for cell, written in cells.items()}

    def _known_line(self) -> Filled:
        names = {key: self.names.at(self.chain.header, key) for key in _LINE_NAMES}
        if not all(names.values()) or names["from"] == names["station"]:
            raise FormcalcError("name the two ends of the known line, as `from` and `station`", "header")
        typed = {id: text for id, text in self.chain.entries.items() if not is_row_id(id)}
        given = self._plain(self.form.id, typed)
        if given.keys() >= {"phi2", "lambda2"} and not given.keys() & {"alpha", "alpha_ref"}:
            for id in given.keys() & {"s", "log_s"}:
                raise FormcalcError("the two positions fix the length; leave it out, or give alpha with it", id)
            ends = {id: text for id, text in given.items() if id.startswith(("phi", "lambda"))}
            # Another family's inverse matches this form only with its higher terms.
            inverse = form_for(Problem.INVERSE, self.form.family)
            undoes = bool(inverse.family) and inverse.family == self.form.family
            known = self._filled(inverse.id, ends, names, **({} if undoes else {"extended": True}))
        else:
            known = self._filled(self.form.id, given, names)
        # Published values are held, though the form may give them a unit differently.
        line = known.entries | {id: given[id] for id in ("phi2", "lambda2", "alpha_back") if id in given}
        self.positions[names["from"]] = _Position(line["phi1"], line["lambda1"])
        self.positions[names["station"]] = _Position(line["phi2"], line["lambda2"])
        self._learn(names["from"], names["station"], line)
        return known

    def _learn(self, start: str, end: str, entries: Mapping[str, str], half: str = "") -> None:
        log_s = entries[f"{half}log_s"]
        self.lines.setdefault((start, end), _Line(entries[f"{half}alpha"], log_s))
        self.lines.setdefault((end, start), _Line(entries[f"{half}alpha_back"], log_s))

    def _links(self, rows: Sequence[Row]) -> list[_Link]:
        fixed, links = set(self.positions), []
        lines: set[tuple[str, ...]] = set(self.lines)
        for number, row in enumerate(rows, 1):
            with _in_row(number):
                names = [self.names.at(row, column) for column in _NAMES]
                _refuse_loose(row, names, fixed, lines)
                typed = {column: text for column, text in row.items() if column not in _NAMES}
                links.append(_Link(number, names, self._plain(self.triangle.id, typed)))
            fixed.update(names)
            lines.update(permutations(names, 2))
        return links

    def _adjusted(self, links: Sequence[_Link]) -> list[Filled]:
        """The sheet of one figure, whose adjusted angles its triangles then take. With none, they keep their own."""
        form = form_for(Problem.FIGURE)
        corners = [(link, n) for link in links for n in (1, 2, 3) if f"observed{n}" in link.entries]
        rows = [
            dict(zip(("at", "from", "to"), link.names[n - 1 :] + link.names[: n - 1], strict=True))
            | {"angle": link.entries[f"observed{n}"], "weight": link.entries.get(f"weight{n}", "")}
            for link, n in corners
        ]
        _, left, right = links[0].names
        entries = joined_rows(rows) | {"side_from": left, "side_to": right, "log_side": self.lines[left, right].log_s}
        entries["phi_mean"] = self._mean([self.positions[left].phi, self.positions[right].phi])
        # The triangles will close once they are adjusted, so their limit is applied here.
        own = {CLOSURE_LIMIT.name: self.chain.options.get(CLOSURE_LIMIT.name, CLOSURE_LIMIT.default)}
        if (more := self.settled["places"] - self.triangle.places) > 0:
            own["places"] = min(form.places + more, limits.PLACES)
        stations = ", ".join(dict.fromkeys(name for link in links for name in link.names))
        try:
            figure = self._filled(form.id, entries, {"figure": stations}, **own)
        except FormcalcError as error:
            for link in links:
                link.unadjusted = (error.problems or (error,))[0].cause
            return []
        for number, (link, n) in enumerate(corners, 1):
            link.entries[f"observed{n}"] = figure.sheet.entries[row_id(number, "adjusted")]
            link.entries.pop(f"weight{n}", None)
        return [figure]

    def _worked(self, link: _Link) -> tuple[Filled, Filled]:
        new, left, right = link.names
        latitudes = [self.positions[left].phi, self.positions[right].phi]
        for _ in range(2):  # the mean latitude needs the new station's
            entries = link.entries | {"phi_mean": self._mean(latitudes), "log_side23": self.lines[left, right].log_s}
            triangle = self._filled(self.triangle.id, entries, dict(zip(_NAMES, link.names, strict=True)))
            pair = self._pair(new, left, right, triangle.entries)
            latitudes[2:] = [pair.entries["left.phi2"]]
        worked = pair.entries
        position = _Position(worked["left.phi2"], worked["left.lambda2"])
        if new in self.positions and link.unadjusted:
            warning = self._fixed_twice(new, position, pair)
            pair.warnings.append(f"{warning}. Its figure could not be adjusted: {link.unadjusted}")
        self.positions.setdefault(new, position)
        self._learn(left, new, worked, "left.")
        self._learn(right, new, worked, "right.")
        source = ": ".join(filter(None, (self.chain.source, row_name(link.number))))
        return _from(triangle, source), _from(pair, source)

    def _mean(self, latitudes: Sequence[str]) -> str:
        notation = self.latitude
        seconds = sum(notation.value(notation.read(text)) for text in latitudes) / Fraction(len(latitudes))
        return notation.write(notation.rounded(seconds, 0))

    def _pair(self, new: str, left: str, right: str, triangle: Mapping[str, str]) -> Filled:
        entries = {"third_angle": triangle["spherical1"]}
        for half, corner, station, other in (("left", 2, left, right), ("right", 3, right, left)):
            entries[f"{half}.phi1"], entries[f"{half}.lambda1"] = self.positions[station]
            entries[f"{half}.alpha_ref"] = self.lines[station, other].alpha
            entries[f"{half}.angle"] = triangle[f"spherical{corner}"]
            entries[f"{half}.log_s"] = triangle[f"log_side1{corner}"]
        return self._filled(self.form.id, entries, {"station": new, "left_from": left, "right_from": right})

    def _fixed_twice(self, name: str, again: _Position, pair: Filled) -> str:
        bound = bind(pair.sheet)
        notations = [bound.graph.by_id[id].notation for id in ("left.phi2", "left.lambda2")]
        degrees = [
            notation.to_float(notation.read(text)) / 3600
            for position in (self.positions[name], again)
            for notation, text in zip(notations, position, strict=True)
        ]
        metres = separation(bound.ellipsoid, *degrees)
        return f"{name} is already fixed, and keeps that position; this triangle puts it {metres:.3f} m away"


def _refuse_loose(row: Row, names: Sequence[str], fixed: Set[str], lines: Set[tuple[str, ...]]) -> None:
    for column in row.keys() - _COLUMNS:
        raise FormcalcError(f"a triangle's row has no such column{suggestion(column, _COLUMNS)}", column)
    for column, name in zip(_NAMES, names, strict=True):
        if not name or names.count(name) > 1:
            raise FormcalcError("a triangle needs the names of three different stations", column)
        if column != "station1" and name not in fixed:
            hint = suggestion(name, fixed) or "; station1 is the new one"
            raise FormcalcError(f"this triangle is disconnected: nothing above it fixes {name!r}{hint}", column)
    if (names[1], names[2]) not in lines:
        raise FormcalcError(f"{names[1]!r} to {names[2]!r} is not the known line or a side of a triangle above")


def _from(filled: Filled, source: str) -> Filled:
    return replace(filled, sheet=replace(filled.sheet, source=source))
