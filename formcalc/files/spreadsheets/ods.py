"""Reading an OpenDocument spreadsheet, a row at a time. It stores each cell as shown, beside its value."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product
from typing import BinaryIO
from xml.etree.ElementTree import Element, iterparse

from formcalc import limits
from formcalc.core.notation.base import Figure
from formcalc.errors import FormcalcError
from formcalc.files.source import Row
from formcalc.files.spreadsheets.archives import reading
from formcalc.files.spreadsheets.cells import BLANK, Cell, Unshown, cell_of, text_rows, warn_of_hidden
from formcalc.files.spreadsheets.time_formats import DAY

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_MARKS = ((".", ","), (",", "."))  # the decimal one, and that between thousands
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_AFFIXED = re.compile(r"(\D*?)([.,]?[0-9](?:.*[0-9])?)(\D*)", re.DOTALL)


def worksheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Row]]]:
    with reading("ods"), zipfile.ZipFile(stream) as archive:
        # Only the end of the file shows whether a worksheet is the only one.
        tables = [(name, is_shown) for name, is_shown, _ in _tables(archive)]
        scales = _scales(archive)
    warn_of_hidden(source, (name for name, is_shown in tables if not is_shown))
    is_alone = sum(is_shown for _, is_shown in tables) == 1
    with zipfile.ZipFile(stream) as archive:
        for name, is_shown, rows in _tables(archive):
            if is_shown:
                yield "" if is_alone else name, text_rows(_rows(rows, scales), source, name)


def _tables(archive: zipfile.ZipFile) -> Iterator[tuple[str, bool, Iterator[Element]]]:
    """Each worksheet's name, whether it is shown, and its rows, which are forgotten as they pass."""
    hidden_styles = set()
    with archive.open("content.xml") as content:
        events = iterparse(content, ("start", "end"))

        def rows(table: Element) -> Iterator[Element]:
            for event, element in events:
                if element is table:
                    return
                if event == "end" and element.tag == f"{_TABLE}table-row":
                    yield element
                    element.clear()

        for event, element in events:
            if event == "end" and element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "start" and element.tag == f"{_TABLE}table":
                own = rows(element)
                yield element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name") not in hidden_styles, own
                for _ in own:
                    pass


def _scales(archive: zipfile.ZipFile) -> dict[str, Decimal]:
    """What the formats that show thousands divide by, by the text that they add, such as km."""
    scales = {}
    for name in {"styles.xml", "content.xml"}.intersection(archive.namelist()):
        with archive.open(name) as part:
            for _, style in iterparse(part):
                if style.tag == f"{_TABLE}table-row":
                    break  # the styles come first
                scaled = style.find(f"{_NUMBER}number[@{_NUMBER}display-factor]")
                if scaled is not None:
                    words = "".join(text.text or "" for text in style.findall(f"{_NUMBER}text"))
                    scales[words.strip(" -−")] = Decimal(scaled.attrib[f"{_NUMBER}display-factor"])
    return scales


def _rows(elements: Iterator[Element], scales: Mapping[str, Decimal]) -> Iterator[tuple[int, list[Cell]]]:
    number = 1
    for element in elements:
        with reading("ods"):
            cells, repeats = _cells(element, scales), int(element.get(f"{_TABLE}number-rows-repeated", 1))
        yield from ((number + index, cells) for index in range(repeats if cells else 0))
        number += repeats


def _cells(row: Element, scales: Mapping[str, Decimal]) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        cell = _cell(element, scales) if element.tag == f"{_TABLE}table-cell" else BLANK
        if cell.text:
            if column + repeats > limits.WORKSHEET_COLUMNS:
                raise FormcalcError(f"is past the limit of {limits.WORKSHEET_COLUMNS:,} columns for a worksheet")
            cells += [BLANK] * (column - len(cells)) + [cell] * repeats
        column += repeats
    return cells


def _cell(element: Element, scales: Mapping[str, Decimal]) -> Cell:
    shown = "\n".join(map(_text, element.findall(f"{_TEXT}p"))).strip()
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula", "").removeprefix("of:")
    if kind in ("float", "percentage", "currency"):
        value = Decimal(element.attrib[f"{_OFFICE}value"])
        # Some programs write the value alone.
        is_bare = element.find(f"{_TEXT}p") is None
        return cell_of(float(value), "", formula) if is_bare else _number(value, shown, formula, scales)
    if kind == "time" and (duration := _DURATION.fullmatch(element.attrib[f"{_OFFICE}time-value"])):
        minus, *fields = duration.groups("0")
        seconds = sum(Decimal(field) * size for field, size in zip(fields, (DAY, 3600, 60, 1), strict=True))
        return cell_of(
            float(seconds) / (-DAY if minus else DAY), _time_format(int(seconds), minus == "-", shown), formula
        )
    if kind == "time":
        return Cell(Unshown(f"{element.attrib[f'{_OFFICE}time-value']}, shown as {shown!r}"))
    if kind == "string" and not shown:
        shown = element.get(f"{_OFFICE}string-value", "")
    if kind == "date":
        return Cell(element.attrib[f"{_OFFICE}date-value"].replace("T", " ").removesuffix(" 00:00:00"))
    if kind == "boolean":
        return Cell(element.attrib[f"{_OFFICE}boolean-value"])
    # A formula that was never worked out must not pass for a blank.
    return cell_of(shown or (formula if kind is None and not len(element) else ""), "")


def _text(element: Element) -> str:
    own = _SPACES.get(element.tag, "") * min(int(element.get(f"{_TEXT}c", 1)), limits.ENTRY_CHARACTERS)
    return own + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _number(value: Decimal, shown: str, formula: str, scales: Mapping[str, Decimal]) -> Cell:
    """The text is in the spreadsheet's own language, so the value must say which of its marks is the decimal one."""
    parts = _AFFIXED.fullmatch(shown)
    if not (parts or value):
        return cell_of(float(value), "", formula)
    if not parts:
        return Cell(Unshown(f"{value}, shown as {shown!r}"))
    before, digits, after = parts.groups()
    if "/" in digits:
        digits = f"{abs(value):f}"
    for scale, (point, others) in product((scales.get((before + after).strip(" -−"), 1), 1), _MARKS):
        plain = re.sub(f"[{others}\xa0\u202f’]", "", digits).replace(point, ".")
        if re.fullmatch(r"[0-9]*\.?[0-9]+", plain) and _is_rounded(abs(value) / scale, Decimal(plain)):
            digits = plain
            break
    if (before[:1], after[-1:]) == ("(", ")"):
        before, after = before[1:], after[:-1]
    # A negative number may be shown by colour or brackets alone.
    has_mark = re.search(r"[-−]|(?<![^\W\d])([SWn]|south|west)\b|ใต้|ตะวันตก|南|西", f"{before} {after}", re.IGNORECASE)
    minus = "-" * (value < 0 and not has_mark)
    return Cell(Figure(f"{minus}{before.lstrip()}{digits}{after}".strip()), float(value), formula)


def _is_rounded(value: Decimal, shown: Decimal) -> bool:
    return abs(value - shown) <= Decimal("0.51").scaleb(int(shown.as_tuple().exponent))


def _time_format(seconds: int, is_negative: bool, shown: str) -> str:
    """The number format in which a time would be shown so."""
    parts = _AFFIXED.fullmatch(re.sub(" ?[AP]M$", "", shown))
    if not parts:
        return "[h]:mm:ss"
    before, digits, after = parts.groups()
    decimals = re.search(r"(?<=[0-9])([^0-9.,]?)[.,]([0-9]+)$", digits)
    first, *between = re.split("[0-9]+", digits[: decimals.start()] if decimals else digits)[:-1]
    leading = int(re.findall("[0-9]+", digits)[0])
    has_hours = len(between) == 2 or (not decimals and leading in (seconds // 3600, seconds // 3600 % 24))
    fields = ("[h]", "mm", "ss") if has_hours else ("mm", "ss")
    code = "".join(_escaped(mark) + field for mark, field in zip([first, *between], fields, strict=False))
    code = _escaped(before.strip("-−")) + code + ("." + "0" * len(decimals[2]) if decimals else "") + _escaped(after)
    # Where a letter says that it is negative, it needs no sign.
    return f"[h];{code}" if is_negative and re.search(r"\b[SW]\b", f"{before} {after}") and "-" not in before else code


def _escaped(text: str) -> str:
    return "".join(character if character == ":" else "\\" + character for character in text)
