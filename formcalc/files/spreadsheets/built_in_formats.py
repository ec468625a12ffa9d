"""The number formats that a workbook names only by an id, where its readers lack them or have them wrong.

The ids from 27 to 81 are those of Chinese, Japanese, Korean and Thai spreadsheets.
"""

_MISSPELT = 47  # openpyxl leaves out its colon
_DATE = "yyyy-mm-dd"
_CODES = {
    32: "h:mm",
    33: "h:mm:ss",
    _MISSPELT: "mm:ss.0",
    **dict.fromkeys((*range(27, 32), 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81), _DATE),
    **{59: "0", 60: "0.00", 61: "#,##0", 62: "#,##0.00", 67: "0%", 68: "0.00%", 69: "# ?/?", 70: "# ??/??"},
    **{75: "h:mm", 76: "h:mm:ss", 78: "mm:ss", 79: "[h]:mm:ss", 80: "mm:ss.0"},
}
# Times in one language and dates in another. As a time, an angle is at most 15 days.
_EITHER = {34: "h:mm", 35: "h:mm:ss", 52: "h:mm", 53: "h:mm:ss", 55: "h:mm", 56: "h:mm:ss"}
_MOST_DAYS = 15


def code_of(id: int, known: str | None, value: object) -> str | int:
    """The id itself, where its format is unknown. `known` is what the workbook's reader has for it."""
    if known and id != _MISSPELT:
        return known
    if id in _EITHER:
        return _EITHER[id] if isinstance(value, int | float) and abs(value) <= _MOST_DAYS else _DATE
    return _CODES.get(id, id)
