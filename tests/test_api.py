from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import count, islice

import pytest

import formcalc
from formcalc import FormcalcError, Sheet
from formcalc.reports import write_report
from tests.support import example

LINE = {"phi1": "39 09 55.645", "lambda1": "98 49 50.128", "alpha": "341 38 12.02"}


def test_every_public_name_is_there():
    assert all(callable(getattr(formcalc, name)) for name in formcalc.__all__)


@pytest.mark.parametrize("suffix", ["toml", "json", "csv", "xlsx", "pdf"])
def test_what_is_written_reads_back(suffix, tmp_path):
    filled = formcalc.fill(example("sand-point"))
    formcalc.write(filled, tmp_path / f"sheet.{suffix}")
    assert formcalc.read(tmp_path / f"sheet.{suffix}").entries == filled.entries


def test_write_refuses_the_file_that_a_sheet_came_from(tmp_path):
    formcalc.write(example("sand-point"), tmp_path / "sheet.toml")
    with pytest.raises(FormcalcError, match="never written over"):
        formcalc.write(formcalc.fill(formcalc.read(tmp_path / "sheet.toml")), tmp_path / "sheet.toml")


@pytest.mark.parametrize("executor", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_batch_keeps_its_order_and_its_errors_on_any_executor(executor):
    sheets = [Sheet("puissant-direct", LINE | {"s": "x" if n == 120 else f"{n}.25"}) for n in range(250)]
    with executor(2) as workers:
        outcomes = list(formcalc.batch(formcalc.fill, sheets, workers))
        (report,) = formcalc.batch(formcalc.audit, [example("meades-ranch")], workers)
    assert outcomes.pop(120).cell == "s"
    assert [outcome.entries["s"] for outcome in outcomes] == [f"{n}.25" for n in range(250) if n != 120]
    assert report.cells["right.term1"].expected == "1269.795"


def test_a_batch_does_not_read_all_its_input_first():
    endless = (Sheet("puissant-direct", LINE | {"s": str(n)}) for n in count(1))
    with ThreadPoolExecutor(1) as workers:
        assert len(list(islice(formcalc.batch(formcalc.fill, endless, workers), 3))) == 3


def test_a_fault_of_our_own_on_one_sheet_is_reported_and_the_archive_goes_on(monkeypatch):
    def failing(sheet, *_):
        return 1 / 0 if sheet.form == "puissant-short" else formcalc.audit(sheet)

    monkeypatch.setattr(write_report, "audit_sheet", failing)
    job = partial(write_report.audit_for_report, tolerance=2, format="csv", with_corrected=False)
    error, report = formcalc.batch(job, [example("sand-point"), example("fragment")])
    assert "sand-point.toml: could not be audited, through a fault in formcalc itself" in str(error)
    assert len(report.digest.findings) == 2


def test_survey_takes_sheets_files_and_folders(tmp_path):
    sheets = [example("sand-point"), example("meades-ranch")]
    formcalc.write(sheets[1], tmp_path / "pair.toml")
    (tmp_path / "torn.toml").write_text("form = ", "utf-8")
    result = formcalc.survey([sheets[0], tmp_path])
    own = sorted(finding.cell for sheet in sheets for finding in formcalc.audit(sheet).findings)
    assert sorted(finding.cell for finding in result.findings) == own != []
    assert [error.source for error in result.unreadable] == [str(tmp_path / "torn.toml")]
    assert formcalc.survey(tmp_path / "pair.toml").to_dict()["status"] == "faulty"


def test_transcribe_names_a_file_that_it_cannot_use(tmp_path):
    (tmp_path / "prose.txt").write_text("Read 12 June 1856.", "utf-8")
    for name in ("prose.txt", "absent.txt"):
        with pytest.raises(FormcalcError, match=name):
            formcalc.transcribe(tmp_path / name)
