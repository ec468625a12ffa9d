"""The folder as a whole: its sheets with their status, its scans that have no sheet yet, and its survey."""

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from formcalc.auditing.auditor import audit_sheet
from formcalc.auditing.thresholds import TOLERANCE
from formcalc.catalog import find_form
from formcalc.core.sheet import Sheet
from formcalc.errors import FormcalcError
from formcalc.files.ledger import is_named_by_sheet
from formcalc.reports.survey.net_svg import net_svg
from formcalc.sheets.file_kinds import Content
from formcalc.sheets.given_files import PAGES, originals_of
from formcalc.surveying.members import member_of
from formcalc.surveying.surveyor import survey
from formcalc.surveying.translation import translated_survey
from formcalc.workbench.choices import stations_of, title_of
from formcalc.workbench.folder import Folder, Item
from formcalc.workbench.sentences import OWN_FAULTS, named_cause, own_fault, sentence


class _Audited(NamedTuple):
    sheet: Sheet
    status: str
    findings: int
    summary: str
    member: bytes = b""  # what a survey needs of it, pickled: that is small, and each survey gets its own copy


class Overview:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._sheets: dict[str, Item] = {}
        self._audited: dict[str, _Audited] = {}

    def names(self) -> list[str]:
        """Of the sheets that can be opened."""
        return [name for name, item in self._read().items() if isinstance(item, Sheet)]

    def listing(self, lang: str) -> dict[str, Any]:
        sheets = []
        for name, item in self._read().items():
            if isinstance(item, Sheet):
                sheets.append(
                    {"name": name, "form": title_of(find_form(item.form), lang), "stations": stations_of(item)}
                )
            else:
                sheets.append({"name": name, "error": self._folder.shortened(str(item))})
        return {"sheets": sheets, "scans": list(self._loose_scans())}

    def statuses(self, names: Sequence[str], lang: str) -> dict[str, Any]:
        """The page asks for a few at a time, so that a large archive fills in as it is audited."""
        return {
            name: {"status": one.status, "findings": one.findings, "summary": sentence(one.summary, lang)}
            for name, one in self._audits(names)
        }

    def survey(self, lang: str) -> dict[str, Any]:
        result = survey(
            pickle.loads(one.member) if one.member else FormcalcError(one.summary, source=name)
            for name, one in self._audits(list(self._read()))
        )
        result = translated_survey(result, lang)
        findings = [{"sheet": one.source, "cell": one.cell, "message": one.message} for one in result.findings]
        return {"summary": result.summary, "net": net_svg(result), "findings": findings}

    def _audits(self, names: Sequence[str]) -> Iterator[tuple[str, _Audited]]:
        """A sheet is audited again only when it has changed."""
        for name in names:
            if isinstance(sheet := self._sheets.get(name), Sheet):
                if name not in self._audited or self._audited[name].sheet != sheet:
                    self._audited[name] = _audited(name, sheet)
                yield name, self._audited[name]

    def _read(self) -> dict[str, Item]:
        sheets: dict[str, Item] = {}
        for name, item in list(self._folder.sheets()):
            path = self._folder.located(name)[0]
            try:
                if isinstance(item, Sheet):
                    find_form(item.form)
                    sheets[name] = self._folder.with_own_table(item, path)
                elif not is_named_by_sheet(path):  # a table that a sheet names is in order
                    sheets[name] = item
            except FormcalcError as error:
                sheets[name] = error
        self._sheets = sheets
        return sheets

    def _loose_scans(self) -> Iterator[str]:
        sheets = {self._folder.located(name)[0] for name in self._sheets}
        pages = [path for path in self._folder.files(Content.PDF, *PAGES) if path not in sheets]
        used, stems = originals_of(sheets if pages else ()), {path.with_suffix("") for path in sheets}
        return (self._folder.name(path) for path in pages if path not in used and path.with_suffix("") not in stems)


def _audited(name: str, sheet: Sheet) -> _Audited:
    try:
        report = audit_sheet(replace(sheet, source=name))
        member = pickle.dumps(member_of(report, TOLERANCE))
    except FormcalcError as error:
        return _Audited(sheet, "unfinished", 0, named_cause((error.problems or (error,))[0]))
    except OWN_FAULTS as error:
        # One strange sheet must not cost the list of a whole archive.
        return _Audited(sheet, "unfinished", 0, own_fault(error))
    status = "unconfirmed" if report.status == "clean" and not report.trusted else report.status
    return _Audited(sheet, status, len(report.findings), report.summary, member)
