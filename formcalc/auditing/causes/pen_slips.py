"""The slips of the pen that turn a right entry into a wrong one, told from the two texts alone.

The audits of sheets, surveys and tables, and the transcriber, all draw on this one catalogue.
"""

from collections.abc import Iterator

from formcalc.core.notation import Angle, Notation, Written

# Seconds by which a sum of angles is out where 100 was carried for 60, in its seconds or in its minutes.
WRONG_CARRIES = (100 - 60, (100 - 60) * 60)


def undone(wrong: str, right: str) -> Iterator[tuple[str, str]]:
    """Each slip of a digit, with what `wrong` would be without it. The slip lies where the two texts first differ."""
    at = next((place for place, digit in enumerate(wrong) if digit != right[place : place + 1]), len(wrong))
    head, digit, tail, due = wrong[:at], wrong[at : at + 1], wrong[at + 1 :], right[at : at + 1]
    if digit.isdigit() and due.isdigit():
        yield "digit", head + due + tail
        yield "transposition", head + tail[:1] + digit + tail[1:]
    if due.isdigit():
        yield "dropped-digit", head + due + digit + tail
    if digit.isdigit():
        yield "extra-digit", head + tail


def pen_slip(written: Written, right: Written, notation: Notation, text: str | None = None) -> str | None:
    """The cause that makes `written` of `right`, or None if no one slip does.

    `text` is the entry as typed. It shows what a value cannot, such as a dropped zero or 61 minutes.
    """
    ours, theirs = notation.write(right), notation.write(written)
    if written.sign * right.sign == 0:
        return None
    if _is_negative(ours) != _is_negative(theirs):
        return "sign" if _unsigned(ours) == _unsigned(theirs) else None
    ours, theirs = _unsigned(ours), _unsigned(theirs)
    if notation.logarithmic and ours != theirs and ours.partition(".")[2] == theirs.partition(".")[2]:
        return "characteristic"
    if isinstance(notation, Angle) and notation.base == 60 and _is_wrong_carry(written, right, notation):
        return "sexagesimal"
    pairs = [(theirs, ours)]
    if text is not None and ours != theirs:
        typed = _skeleton(text, notation)
        as_typed = [(typed, ours)]
        if typed.count(" ") < ours.count(" "):  # a difference in minutes and seconds
            as_typed = [(typed, ours.removeprefix("0 ")), (typed, ours.removeprefix("0 ").removeprefix("0"))]
        # An angle's value hides a digit lost from a field, or added to one.
        pairs = as_typed + pairs if isinstance(notation, Angle) else pairs + as_typed
    return next(filter(None, (_edit(*pair) for pair in pairs)), None)


def _is_negative(text: str) -> bool:
    return text.startswith("-") or text.endswith("n")


def _unsigned(text: str) -> str:
    return text.strip("-n ")


def _skeleton(text: str, notation: Notation) -> str:
    """Typed text as digits, its point, and for an angle the breaks between its fields."""
    kept = "".join(character if character.isdigit() or character == "." else " " for character in text)
    return (" " if isinstance(notation, Angle) else "").join(kept.split())


def _is_wrong_carry(written: Written, right: Written, notation: Angle) -> bool:
    """A carry or a borrow at 100 in place of 60."""
    if written.places != right.places:
        return False
    difference = abs(written.fraction - right.fraction)
    uncarried = bool(written.flaw) and difference in (0, notation.base, notation.degree)
    return uncarried or difference in WRONG_CARRIES


def _edit(wrong: str, right: str) -> str | None:
    if wrong == right:
        return None
    cause = next((cause for cause, text in undone(wrong, right) if text == right), None)
    digits, right_digits = _digits(wrong), _digits(right)
    if cause != "digit" and digits.strip("0") == right_digits.strip("0") != "" and _moves_point(wrong, right):
        return "decimal-point"
    # Two digits may change places across a point or a space.
    is_swap = wrong.find(".") == right.find(".") and ("transposition", right_digits) in undone(digits, right_digits)
    return "transposition" if is_swap and cause != "digit" else cause


def _digits(text: str) -> str:
    return text.replace(".", "").replace(" ", "")


def _moves_point(wrong: str, right: str) -> bool:
    if " " in wrong or " " in right:
        return _digits(wrong) == _digits(right) and wrong.count(" ") == right.count(" ")
    return float(wrong) != float(right)
