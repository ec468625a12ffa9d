"""Pages of text, as people paste them and as libraries give them: with tabs, Markdown, HTML, TEI or TeX."""

import html
import re
import unicodedata

from formcalc import limits
from formcalc.errors import FormcalcError
from formcalc.transcribing.pages.page import Box, Line, Page

_TAB_STOP = 12
_RAISED = str.maketrans("0123456789,", "⁰¹²³⁴⁵⁶⁷⁸⁹˒")
_LOWERED = str.maketrans("0123456789,.", "₀₁₂₃₄₅₆₇₈₉˒˒")
_WORDS = ("sin", "cos", "tan", "cot", "sec", "csc", "log", "lg")
_SYMBOLS = {
    "circ": "°",
    "degree": "°",
    "prime": "'",
    "quad": "\t",
    "qquad": "\t",
    "cdot": "·",
    "times": "×",
    "div": "÷",
}

_WRAP = "\x1e"  # where a line of the file ends inside a table's row

_NO_TEXT = re.compile(
    r"<!--.{0,20000}?-->|<(script|style|teiHeader)\b.{0,200000}?</\1>|<[?!][A-Za-z][^<>]*>"
    r"|!\[[^\]\n]*\]\([^)\n]*\)|(?<=\])\((?:https?:|#)[^)\n]*\)|\bhttps?://[^\s<>\"']+",
    re.DOTALL,
)
_TAG = re.compile(r"""</?([a-zA-Z][\w:]*)(?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s<>"']+))*\s*/?>""")
_TABLE_ROW = re.compile(r"<(tr|row)>(?:(?!<\1>).){0,20000}?</\1>", re.DOTALL)
_LINE_END = re.compile(r"</(?:tr|row|p|div|li|l|item)>|<(?:br|lb)>|\\\\(?:\[[^\]]*\])?")
_RULE = re.compile(r"[-_—–─═=]{3,}|\\[hc]line|\\midrule|<hr>")
_MARKUP = (
    (re.compile(r"</(?:t[dh]|cell)> *|\|| & |&(?==)"), "\t"),
    (re.compile(r"<sup>([0-9]+)</sup>"), r"^{\1}"),
    (re.compile(r"<sub>([0-9]+)</sub>"), r"_{\1}"),
    (re.compile(r"\\begin\{(?:array|tabular)\}\{[^{}]*\}|\\multi(?:column|row)(?:\{[^{}]*\}){2}"), ""),
    (re.compile(r"</?[a-zA-Z][\w:]*>|\*\*|\$|\\(?:begin|end|tag|label|ref|cline|[hv]space|phantom)\{[^{}]*\}"), ""),
    (re.compile(r"\\[dt]?frac\{1\}\{2\}"), "½"),
    (re.compile(r"(\\[dt]?frac\{(?:[^{}]|\{[^{}]*\})*\})(?=\{)"), r"\1 / "),
    (re.compile(r"\\(?:bar|overline) ?\{?([0-9])\}?"), "\\1\u0304"),
    (re.compile(r"(?<=[0-9])\{?\\cdot\}? ?(?=[0-9])"), "·"),
    (re.compile(r"\\[,;: ]|~"), " "),
)


def text_pages(text: str) -> list[Page]:
    """A form feed starts a new page."""
    text = re.sub(r"\f\s*\Z", "", text)
    if (count := text.count("\f") + 1) > limits.SCANNED_PAGES:
        raise FormcalcError(f"has {count:,} pages, past the limit of {limits.SCANNED_PAGES} to transcribe; split it")
    pages, number = [], 1
    for page, sheet in enumerate(_with_bare_tags(re.sub("\r\n?", "\n", text)).split("\f"), 1):
        lines: list[Line] = []
        is_ruled = False
        for row in sheet.split("\n"):
            for part in _LINE_END.split(row):
                plain = without_markup(part).rstrip(" \t\xa0")
                if any(map(str.isalnum, plain)):
                    lines.append(_placed(plain, len(lines), number)._replace(is_under_rule=is_ruled))
                    is_ruled = False
                is_ruled |= bool(_RULE.search(part)) and not re.search("[0-9]{2}", plain)
                number += part.count(_WRAP)
            number += 1
        number -= 1
        pages.append(Page(lines, page))
    return pages


def _with_bare_tags(text: str) -> str:
    """Without attributes, comments or links, and with a table's row on one line. Each line keeps its number."""

    def bare(tag: re.Match[str]) -> str:
        return f"<{'/' * tag[0].startswith('</')}{tag[1].lower()}>" + "\n" * tag[0].count("\n")

    def one_line(row: re.Match[str]) -> str:
        return re.sub(r"[ \t]*\n[ \t]*", _WRAP, re.sub("</?(?:br|lb|p|div)>", " ", row[0]))

    text = _NO_TEXT.sub(lambda found: "\n" * found[0].count("\n"), text.replace(_WRAP, " "))
    return _TABLE_ROW.sub(one_line, _TAG.sub(bare, text))


def without_markup(text: str) -> str:
    for pattern, plain in _MARKUP:
        text = pattern.sub(plain, text)
    text = re.sub(r"\\([A-Za-z]+) ?", _command, html.unescape(text))
    # Powers and indices must not be taken for numbers.
    text = re.sub(r"\^(?:\{([0-9,]+)\}|([0-9]))", lambda match: (match[1] or match[2]).translate(_RAISED), text)
    text = re.sub(r"(?<=[^_\s])_(?:\{([0-9,.]+)\}|([0-9]))", lambda m: (m[1] or m[2]).translate(_LOWERED), text)
    return re.sub(r"[{}^\\]", "", text)


def _command(match: re.Match[str]) -> str:
    name = match[1].removeprefix("var")
    if name in _WORDS:
        return name + " "
    try:
        case = "CAPITAL" if name[:1].isupper() else "SMALL"
        letter = unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        letter = _SYMBOLS.get(name, "")
    return letter + " " * match[0].endswith(" ")


def _placed(text: str, row: int, number: int) -> Line:
    """A tab starts a column of fixed width, so that cells of one column line up however long their neighbours are."""
    wraps = tuple(place for place, character in enumerate(text) if character == _WRAP)
    text, boxes = text.replace(_WRAP, " "), []
    for column, cell in enumerate(text.split("\t")):
        squeeze = min(1.0, (_TAB_STOP - 1) / max(len(cell), 1)) if "\t" in text else 1.0
        lefts = [column * _TAB_STOP + place * squeeze for place in range(len(cell) + 1)]
        boxes += [Box(left, row, left + squeeze, row + 1) for left in lefts]
    return Line(text, boxes[:-1], number, wraps)
