"""Reference ellipsoids, each from its two defining constants."""

import re
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cached_property

from formcalc import limits
from formcalc.core.more_ellipsoids import FROM_EPSG, FROM_PROJ
from formcalc.errors import FormcalcError, suggestion


@dataclass(frozen=True)
class Ellipsoid:
    """An ellipsoid of revolution: `a` in metres, and one of `b` and `rf` (1/f), as decimal text.

    >>> Ellipsoid.named("Clarke 1866").b
    '6356583.8'
    """

    a: str
    b: str | None = None
    rf: str | None = None
    id: str = field(default="custom", compare=False)
    name: str = field(default="Custom ellipsoid", compare=False)
    citation: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if (self.b is None) == (self.rf is None):
            raise FormcalcError("an ellipsoid needs a, and exactly one of b and rf", "ellipsoid")
        for constant in ("a", "b", "rf"):
            if constant == "a" or getattr(self, constant) is not None:
                object.__setattr__(self, constant, _decimal_text(constant, getattr(self, constant)))
        if not 0 <= self.flattening <= Fraction(1, 10):
            raise FormcalcError("b must lie between 0.9 a and a, and rf must be 10 or more", "ellipsoid")

    @cached_property
    def flattening(self) -> Fraction:
        return 1 / Fraction(self.rf) if self.rf else 1 - Fraction(self.b or self.a) / Fraction(self.a)

    @cached_property
    def e2(self) -> Fraction:
        """The first eccentricity, squared."""
        return self.flattening * (2 - self.flattening)

    @staticmethod
    def named(name: str) -> "Ellipsoid":
        """The known ellipsoid with this id, name, PROJ name or EPSG code."""
        key = _folded(name)
        if key in _BY_NAME:
            return _BY_NAME[key]
        family = {known.id: known for alias, known in _BY_NAME.items() if key and alias.startswith(key)}
        # A bare Airy or Bessel is the usual one, and not one of its later kin.
        family = {id: known for id, known in family.items() if id in ELLIPSOIDS} or family
        if len(family) == 1 and key.isalpha() and len(key) > 3:
            return next(iter(family.values()))
        if len(family) > 1:
            raise FormcalcError(f"{name!r} could be any of {', '.join(family)}", "ellipsoid")
        hint = suggestion(name, ALL_ELLIPSOIDS) or "; `formcalc ellipsoids --all` lists them"
        raise FormcalcError(f"unknown ellipsoid {name!r}{hint}", "ellipsoid")


def as_data(ellipsoid: Ellipsoid) -> str | dict[str, str]:
    """What a sheet file holds for an ellipsoid: its id, or its two constants."""
    if ALL_ELLIPSOIDS.get(ellipsoid.id) == ellipsoid:
        return ellipsoid.id
    return {key: value for key in ("a", "b", "rf") if (value := getattr(ellipsoid, key))}


def from_data(data: object) -> Ellipsoid:
    """An ellipsoid from a name, a table of constants, or text such as `a=6378137 rf=298.257`."""
    if isinstance(data, Ellipsoid):
        return data
    if isinstance(data, str) and "=" not in data:
        return Ellipsoid.named(data)
    if isinstance(data, str):
        parts = re.split(r"(?:^|[\s,;]+)\+?([A-Za-z]\w*)\s*=\s*", data.strip())
        if parts[0] or len(set(parts[1::2])) < len(parts[1::2]):
            raise FormcalcError(f"cannot read {data!r}; write it as a=6378137,rf=298.257", "ellipsoid")
        data = dict(zip(parts[1::2], parts[2::2], strict=True))
    if not isinstance(data, dict) or "a" not in data:
        raise FormcalcError("give a name, or a table with a and one of b and rf", "ellipsoid")
    if unknown := [key for key in data if key not in ("a", "b", "rf")]:
        raise FormcalcError(f"unknown constant {unknown[0]!r}; give only a, and one of b and rf", "ellipsoid")
    return Ellipsoid(data["a"], data.get("b"), data.get("rf"))


def ellipsoid_text(ellipsoid: Ellipsoid | str) -> str:
    """The ellipsoid on one line, as `from_data` reads it."""
    data = as_data(from_data(ellipsoid))
    return data if isinstance(data, str) else " ".join(f"{name}={value}" for name, value in data.items())


def _decimal_text(constant: str, given: object) -> str:
    try:
        number = Decimal(str(given))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or number <= 0:
        raise FormcalcError(f"{constant} must be a positive number, not {str(given)[:40]!r}", "ellipsoid")
    if abs(number.adjusted()) > limits.EXPONENT or len(str(given)) > limits.ENTRY_CHARACTERS:
        limit = f"{limits.ENTRY_CHARACTERS} characters and an exponent of {limits.EXPONENT}"
        raise FormcalcError(f"{constant} is past the limit of {limit}", "ellipsoid")
    return f"{number:f}"


def _folded(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.lower())


_LIST = "Geographic Traverse (DSTC, 2019), table of reference spheroids"
_THAI = "The 1937 adjustment of Everest's spheroid, used in Thailand"

# id, name, a, the second defining constant, other names.
_DEFINITIONS = (
    ("maupertuis-1738", "Maupertuis 1738", "6397300", "rf=191", "mprts maupeituis1738"),
    ("plessis-1817", "Plessis 1817", "6376523", "rf=308.64", "epsg7027"),
    ("everest-1830", "Everest 1830", "6377299.365", "rf=300.80172554", "epsg7042 everest1830definition"),
    ("everest-1830-1937", "Everest 1830 (1937 Adjustment)", "6377276.345", "rf=300.8017", "evrst30 epsg7015"),
    (
        "everest-1830-modified",
        "Everest 1830 Modified (1967)",
        "6377304.063",
        "rf=300.8017",
        "evrst48 epsg7018",
    ),
    ("everest-1830-1967", "Everest 1830 (1967 Definition)", "6377298.556", "rf=300.8017", "evrstSS epsg7016"),
    ("airy-1830", "Airy 1830", "6377563.396", "rf=299.3249646", "epsg7001"),
    ("bessel-1841", "Bessel 1841", "6377397.155", "rf=299.1528128", "epsg7004"),
    ("clarke-1866", "Clarke 1866", "6378206.4", "b=6356583.8", "clrk66 epsg7008"),
    ("clarke-1878", "Clarke 1878", "6378190", "b=6356456", ""),
    ("clarke-1880", "Clarke 1880", "6378249.145", "rf=293.465", "epsg7012 clarke1880rgs"),
    ("helmert-1906", "Helmert 1906", "6378200", "rf=298.3", "epsg7020"),
    ("hayford-1910", "Hayford 1910", "6378388", "rf=297", "hayford1909"),
    ("international-1924", "International 1924", "6378388", "rf=297", "intl epsg7022"),
    (
        "krassovsky-1940",
        "Krassovsky 1940",
        "6378245",
        "rf=298.3",
        "krass krasovsky1940 krassowsky1940 krasovskii1940 krasovski1940 epsg7024",
    ),
    ("wgs-66", "WGS 66", "6378145", "rf=298.25", "wgs1966"),
    (
        "australian-national-1966",
        "Australian National 1966",
        "6378160",
        "rf=298.25",
        "austSA epsg7003 australiannationalspheroid",
    ),
    ("new-international-1967", "New International 1967", "6378157.5", "b=6356772.2", "newintl"),
    ("grs-67", "GRS 67", "6378160", "rf=298.247167427", "grs1967 epsg7036"),
    ("south-american-1969", "South American 1969", "6378160", "rf=298.25", "epsg7050 grs1967modified sad69 sad1969"),
    ("wgs-72", "WGS 72", "6378135", "rf=298.26", "wgs1972 epsg7043"),
    ("grs-80", "GRS 80", "6378137", "rf=298.257222101", "grs1980 epsg7019"),
    ("wgs-84", "WGS 84", "6378137", "rf=298.257223563", "wgs1984 epsg7030"),
    ("iers-1989", "IERS 1989", "6378136", "rf=298.257", ""),
    ("iers-2003", "IERS 2003", "6378136.6", "rf=298.25642", ""),
)

ALL_ELLIPSOIDS: dict[str, Ellipsoid] = {}
_BY_NAME: dict[str, Ellipsoid] = {}
for _source, _rows in (
    (_LIST, _DEFINITIONS),
    ("The EPSG dataset", FROM_EPSG),
    ("PROJ's list of ellipsoids", FROM_PROJ),
):
    for _id, _name, _a, _second, _aliases in _rows:
        _constant, _value = _second.split("=")
        _citation = _THAI if _id == "everest-1830-1937" else _source
        ALL_ELLIPSOIDS[_id] = Ellipsoid(_a, **{_constant: _value}, id=_id, name=_name, citation=_citation)
        _BY_NAME.update({_folded(alias): ALL_ELLIPSOIDS[_id] for alias in (_id, _name, *_aliases.split())})

# The usual ones, which an audit tries on a sheet that does not fit its own.
ELLIPSOIDS = {id: ALL_ELLIPSOIDS[id] for id, *_ in _DEFINITIONS}
