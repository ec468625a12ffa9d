"""Read, audit and fill the paper forms of logarithmic geodesy.

The names in `__all__` are the whole public API. The modules under this package are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from formcalc.api import read, read_all, survey, transcribe, write
    from formcalc.auditing.report.results import Audit, CellVerdict, Finding
    from formcalc.compute.batch import batch
    from formcalc.compute.fill import Filled, fill
    from formcalc.core.ellipsoids import Ellipsoid
    from formcalc.core.sheet import Sheet
    from formcalc.errors import FormcalcError
    from formcalc.surveying.results import Survey
    from formcalc.tables import Table, table
    from formcalc.transcribing.page_sheets import audit

__all__ = [
    "Audit",
    "CellVerdict",
    "Ellipsoid",
    "Filled",
    "Finding",
    "FormcalcError",
    "Sheet",
    "Survey",
    "Table",
    "audit",
    "batch",
    "fill",
    "read",
    "read_all",
    "survey",
    "table",
    "transcribe",
    "write",
]

# Each is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "api": ("read", "read_all", "survey", "transcribe", "write"),
    "auditing.report.results": ("Audit", "CellVerdict", "Finding"),
    "compute.batch": ("batch",),
    "core.ellipsoids": ("Ellipsoid",),
    "errors": ("FormcalcError",),
    "compute.fill": ("Filled", "fill"),
    "core.sheet": ("Sheet",),
    "surveying.results": ("Survey",),
    "transcribing.page_sheets": ("audit",),
    "tables": ("Table", "table"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
