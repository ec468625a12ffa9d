"""What the audit of a transcribed table returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from formcalc.auditing.tables.column_patterns import Sorted
from formcalc.auditing.tables.estimate_constants import Estimate
from formcalc.auditing.tables.identify_ellipsoid import Fit
from formcalc.auditing.tables.residuals import Comparison
from formcalc.core.ellipsoids import Ellipsoid, as_data
from formcalc.core.sheet import FORMAT
from formcalc.tables.transcription import Transcription


class TableFinding(NamedTuple):
    """A `slip` is one misprint. A `method` finding concerns a stretch, a column or the whole table."""

    cell: str | None  # rows.N.COLUMN, counting the rows that hold entries from 1
    kind: str
    cause: str
    written: str | None
    expected: str | None
    message: str
    column: str | None = None
    argument: str | None = None
    line: str | None = None  # in the file
    misread: bool = False  # on a scan: the page probably has the expected digits
    page: int | None = None


class CheckedColumn(NamedTuple):
    comparison: Comparison
    verdicts: Sorted
    variant: str | None  # the known wrong formula that it was computed with

    def to_dict(self) -> dict[str, str]:
        residuals, (mean, offset, stretches, misprints) = self.comparison.residuals, self.verdicts
        systematic = {index for stretch in stretches for index in stretch} - misprints.keys()
        others = [
            residual for index, residual in enumerate(residuals) if index not in misprints and index not in systematic
        ]
        agree = others.count(offset)
        return {
            "places": str(self.comparison.places),
            "entries": str(len(residuals)),
            "agree": str(agree),
            "rounding": str(len(others) - agree),
            "systematic": str(len(systematic)),
            "misprints": str(len(misprints)),
            "offset": f"{mean:+.1f}" if mean else "0",
        }


@dataclass(frozen=True)
class TableAudit:
    table: Transcription
    ellipsoid: Ellipsoid | None  # the one that the entries were checked against
    length_unit: str
    tolerance: float
    columns: list[CheckedColumn]
    findings: list[TableFinding]
    ranking: list[Fit]
    estimate: Estimate | None
    summary: str
    notes: list[str]

    @property
    def status(self) -> str:
        """Our own misreadings neither fault a table nor clear it."""
        return "faulty" if not all(one.misread for one in self.findings) else "unchecked" if self.findings else "clean"

    def to_dict(self) -> dict[str, Any]:
        """What `formcalc audit --table NAME --format json` prints."""
        estimate = self.estimate and {name: getattr(self.estimate, name) for name in ("a", "a_error", "rf", "rf_error")}
        return {
            "format": FORMAT,
            "source": self.table.source,
            "table": self.table.definition.name,
            "ellipsoid": self.ellipsoid and as_data(self.ellipsoid),
            "length_unit": self.length_unit,
            "status": self.status,
            "checked": str(sum(len(column.comparison.entries) for column in self.columns)),
            "summary": self.summary,
            "notes": self.notes,
            "findings": [finding._asdict() | {"effect_mm": None} for finding in self.findings],
            "columns": {column.comparison.column.name: column.to_dict() for column in self.columns},
            "ranking": [
                {"ellipsoid": fit.ellipsoid.id, "within_percent": f"{100 * fit.within:.1f}", "rms": f"{fit.rms:.2f}"}
                for fit in self.ranking
            ],
            "estimate": estimate,
        }
