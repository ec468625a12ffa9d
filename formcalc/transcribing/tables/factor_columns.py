"""A page of a table of factors: each column is known by its values at the arguments beside it, or by its heading."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from statistics import median

from formcalc.core.ellipsoids import from_data
from formcalc.core.notation import Style
from formcalc.engine.rounding import parameters
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.tables.definitions import Column, Definition
from formcalc.tables.transcription_headings import degree_in, read_header
from formcalc.transcribing.figures.grids import GridRow
from formcalc.transcribing.many_values import value_of

_UNITS = ("m", "intl-ft", "toise")
_EVEN = 0.7  # the share of an argument's steps that are alike
_FITTING = 0.25  # and of a column's entries that must be like the table's. Many may lack their leading digits

Arguments = list[str | None]  # for each row of figures, in full


def factor_rows(grid: Sequence[GridRow], definition: Definition, by_headings: bool) -> list[Row]:
    """Rows with their line numbers, under headings."""
    return _blocks(grid, definition) or (_as_headed(grid, definition) if by_headings else [])


def _as_headed(grid: Sequence[GridRow], definition: Definition) -> list[Row]:
    """The grid as it stands, if a line of it is a heading that the table's reader knows."""
    width = max((len(row.cells) for row in grid), default=0)
    for place, row in enumerate(grid):
        for words in (re.split(r"\s*\t\s*|\s{2,}", row.text.strip()), row.text.split()):
            cells = [*[""] * (width - len(words)), *words]
            with suppress(FormcalcError):
                if len(cells) == width and read_header(cells, definition):
                    titles = [(one.line, [one.text]) for one in grid[:place] if degree_in(one.text.strip()) is not None]
                    return [
                        *titles,
                        (row.line, cells),
                        *((one.line, one.cells) for one in grid[place + 1 :] if one.cells),
                    ]
    return []


def _blocks(grid: Sequence[GridRow], definition: Definition) -> list[Row]:
    """Each column of arguments with the columns after it. Blocks that stood side by side come one after another."""
    rows = [row for row in grid if row.cells]
    columns = list(zip(*(row.cells for row in rows), strict=True))
    blocks: list[tuple[Arguments, dict[str, Sequence[str]]]] = []
    choices: list[Arguments] = []
    last: Column | None = None
    for place, texts in enumerate(columns):
        fits = ((*_best_column(arguments, texts, definition), arguments) for arguments in choices)
        share, column, arguments = max(fits, key=lambda fit: fit[0], default=(0, None, []))
        if column and share >= _FITTING:
            if not blocks or blocks[-1][0] is not arguments:
                blocks.append((arguments, {}))
            blocks[-1][1].setdefault(column.name, texts)
            choices, last = [arguments], column
        elif found := list(_arguments(texts, columns[place - 1] if place else (), grid, definition)):
            choices, last = found, None
        elif last and _are_differences(texts, blocks[-1][1][last.name]):
            blocks[-1][1].setdefault(last.difference_name, texts)
    table: list[Row] = []
    for arguments, named in blocks:
        table.append((max(rows[0].line - 1, 1), [definition.argument.name, *named]))
        for row, argument, *entries in zip(rows, arguments, *named.values(), strict=True):
            table += [(row.line, [argument, *entries])] if argument and any(entries) else []
    return table


def _arguments(
    texts: Sequence[str], before: Sequence[str], grid: Sequence[GridRow], definition: Definition
) -> Iterator[Arguments]:
    """The ways to take a column that goes by even steps: whole, or as minutes of the degree beside or above them."""
    ends = [
        float(found[1].replace(",", "."))
        for text in texts
        if (found := re.search(r"([0-9]+(?:[.,][0-9]+)?)\D*$", text))
    ]
    steps = Counter(round(after - one, 6) for one, after in pairwise(ends))
    step, count = steps.most_common(1)[0] if steps else (0, 0)
    if not step or count < _EVEN * (len(ends) - 1) or len(ends) < max(3, len(texts) / 2):
        return
    yield [text if re.search("[0-9]", text) else None for text in texts]
    if definition.argument.is_angle:
        degree, minutes, beside = None, list[str | None](), iter(before)
        for row, text in zip(grid, _for_each_line(texts, grid), strict=True):
            named = re.search(r"([0-9]{1,3}) ?(?:°|deg|grad)", row.text, re.IGNORECASE) if not row.cells else None
            own = re.fullmatch(r"([0-9]{1,3})\D?", next(beside, "")) if row.cells else None
            whole = re.fullmatch(r"([0-9]{1,3})[° ]+([0-9]{1,2})\D?", text)
            degree = found[1] if (found := whole or own or named) else degree
            if row.cells:
                minute = whole[2] if whole else text.rstrip("'′’")
                minutes.append(f"{degree} {minute}" if degree and minute else None)
        yield minutes


def _for_each_line(texts: Sequence[str], grid: Sequence[GridRow]) -> Iterator[str]:
    rest = iter(texts)
    return (next(rest) if row.cells else "" for row in grid)


def _best_column(arguments: Arguments, texts: Sequence[str], definition: Definition) -> tuple[float, Column | None]:
    """The table's column that the texts are most like, and the share of them that are."""
    pairs = [(argument, text) for argument, text in zip(arguments, texts, strict=True) if argument and text]
    values = []
    for argument, text in pairs[:: len(pairs) // 60 + 1]:
        with suppress(FormcalcError):
            notation = definition.argument.notation
            values.append((notation.to_float(notation.read(argument, Style("," if "," in argument else "."))), text))
    best: tuple[float, Column | None] = (0.0, None)
    for unit in _UNITS if definition.ellipsoid else _UNITS[:1]:
        constants = parameters(from_data(definition.ellipsoid or "wgs-84"), unit)[1]
        for column in definition.columns:
            digits = [
                _agreeing_digits(column, value_of(column.rule, [value], constants), text) for value, text in values
            ]
            # Some columns differ only in their fourth place, so the closer wins.
            share = (sum(count >= 2.3 for count in digits) + sum(digits) / 100) / max(len(digits), 3)
            best = max(best, (share, column), key=lambda each: each[0])
    return best


def _agreeing_digits(column: Column, value: float, text: str) -> float:
    """Of the decimals, since a book may leave out the characteristic, or the leading figures as well."""
    parts = re.fullmatch(r"\*?(?:([0-9]{0,2})[.,·])?([0-9 ]{3,})\D*", text)
    if not parts or not math.isfinite(value) or not value:
        return 0.0
    digits = parts[2].replace(" ", "")
    wanted = math.log10(abs(value)) if column.notation.logarithmic else abs(value)
    gaps = [abs(float(f"0.{digits}") - wanted % 1) + 10.0 ** -len(digits)]
    if parts[1] is None and len(digits) < column.places:
        gaps.append(abs(float(f"0.{digits}") - wanted * 10 ** (column.places - len(digits)) % 1) + 10.0 ** -len(digits))
    return max(-math.log10(min(gaps)), 0) if digits else 0.0


def _are_differences(texts: Sequence[str], entries: Sequence[str]) -> bool:
    """Whether a column is the step from each entry to the next, in units of the last place: whole, or for a second."""
    shown = [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", text)]
    ends = [int(digits[-4:]) for text in entries if len(digits := re.sub("[^0-9]", "", text)) >= 4]
    steps = [abs(after - one) for one, after in pairwise(ends)]
    return bool(shown and steps) and any(
        0.8 * median(steps) <= median(shown) * parts <= 1.25 * median(steps) for parts in (1, 60)
    )
