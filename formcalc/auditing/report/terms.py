"""The ids that reports show as words: statuses, verdicts, kinds and causes. In English, each is its own word."""

from formcalc.core.phrases import Phrase

WHOLE_SHEET = Phrase("whole sheet")
MINOR, OR_ELSE = Phrase("minor"), Phrase("or")
TRUST = {True: Phrase("yes"), False: Phrase("no"), None: Phrase("unknown")}

_STATUSES = Phrase("clean"), Phrase("faulty"), Phrase("unchecked"), Phrase("unreadable")
_VERDICTS = Phrase("given"), Phrase("agrees"), Phrase("rounding"), Phrase("carried")
_KINDS = Phrase("slip"), Phrase("blunder"), Phrase("method"), Phrase("check"), Phrase("misread"), Phrase("suspect")
_CAUSES = (
    Phrase("transposition"),
    Phrase("digit"),
    Phrase("dropped-digit"),
    Phrase("extra-digit"),
    Phrase("decimal-point"),
    Phrase("sign"),
    Phrase("characteristic"),
    Phrase("table-row"),
    Phrase("wrong-function"),
    Phrase("wrong-argument"),
    Phrase("omitted-term"),
    Phrase("sexagesimal"),
    Phrase("ellipsoid"),
    Phrase("unit"),
    Phrase("convention"),
    Phrase("variant"),
)
TERMS = {str(term): term for term in (*TRUST.values(), *_STATUSES, *_VERDICTS, *_KINDS, *_CAUSES, MINOR)}
