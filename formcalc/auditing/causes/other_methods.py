"""The other ways in which a sheet may have been worked: variants, conventions, units and ellipsoids."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from formcalc.auditing import costs
from formcalc.compute.bind import Bound
from formcalc.core.ellipsoids import ELLIPSOIDS
from formcalc.core.phrases import Phrase, listed
from formcalc.core.units import METRES, USUAL_UNITS, unit_named, unit_title

# Where a sheet's places cannot tell ellipsoids apart, these are named first.
_WIDELY_USED = ("wgs-84", "grs-80", "international-1924", "clarke-1866", "bessel-1841", "everest-1830-1937")


class OtherMethod(NamedTuple):
    """Another way in which the sheet may have been worked."""

    cause: str
    declared: str
    name: str
    description: str  # completes "The sheet was worked ..."
    settings: Mapping[str, Any]
    variant: str | None = None
    prior: float = costs.METHOD


def other_angles(bound: Bound) -> OtherMethod:
    declared = bound.options["angles"]
    name = "sexagesimal" if declared == "grads" else "grads"
    description = Phrase(
        "with its angles in degrees, not grades" if declared == "grads" else "with its angles in grades"
    )
    return OtherMethod("unit", declared, name, description, {"angles": name})


def other_workings(bound: Bound) -> Iterator[OtherMethod]:
    """Variants, conventions and units of length."""
    options = bound.options
    for variant in bound.form.variants:
        if not variant.options:
            yield OtherMethod("variant", "", variant.name, variant.description, {}, variant.name)
        elif any(options[name] != value for name, value in variant.options.items()):
            yield OtherMethod("variant", "", variant.name, variant.description, variant.options)
    origin = "north" if options["azimuth_from"] == "south" else "south"
    side = "east" if options["longitude_positive"] == "west" else "west"
    azimuths = (
        {"azimuth_from": origin},
        Phrase("azimuths counted from north" if origin == "north" else "azimuths counted from south"),
    )
    longitudes = (
        {"longitude_positive": side},
        Phrase("east longitudes positive" if side == "east" else "west longitudes positive"),
    )
    for chosen in ([azimuths], [longitudes], [azimuths, longitudes]):
        settings = {name: value for setting, _ in chosen for name, value in setting.items()}
        declared = ", ".join(options[name] for name in settings)
        description = Phrase("with {conventions}", conventions=listed([words for _, words in chosen]))
        prior = costs.METHOD + costs.SECOND_CONVENTION * (len(chosen) - 1)
        prior += costs.STATED * (not settings.keys().isdisjoint(bound.sheet.options))
        yield OtherMethod("convention", declared, ", ".join(settings.values()), description, settings, None, prior)
    for name, option in bound.form.all_options.items():
        if option.parse is unit_named or option.allowed == tuple(METRES):
            declared = options[name] or options["length_unit"]
            subject = Phrase(name.removesuffix("_unit") + "s")
            for unit in (unit for unit in USUAL_UNITS if unit != declared):
                description = Phrase(
                    "with {subject} in {unit}, not {declared}",
                    subject=subject,
                    unit=unit_title(unit),
                    declared=unit_title(declared),
                )
                yield OtherMethod("unit", declared, unit, description, {name: unit}, None, costs.OTHER_UNIT)


def other_ellipsoids(bound: Bound) -> Iterator[OtherMethod]:
    for id in dict.fromkeys((*_WIDELY_USED, *ELLIPSOIDS)):
        if ELLIPSOIDS[id] != bound.ellipsoid:
            description = Phrase(
                "on the ellipsoid {name}, not {declared}", name=ELLIPSOIDS[id].name, declared=bound.ellipsoid.name
            )
            prior = costs.USUAL_ELLIPSOID if id in _WIDELY_USED else costs.OTHER_ELLIPSOID
            yield OtherMethod("ellipsoid", bound.ellipsoid.id, id, description, {"ellipsoid": id}, None, prior)
