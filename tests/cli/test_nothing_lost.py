"""Files are not lost, failures are not taken for findings, and output suits where it goes."""

import codecs
import concurrent.futures
import json
import os
import sys
import unicodedata

import pytest

from formcalc.catalog import find_form
from formcalc.cli import runtime
from formcalc.core.text_table import text_table
from tests import support
from tests.sheets.support import run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", [("blank", "triangle"), ("examples", "sand-point")])
def test_a_typed_sheet_is_kept(tmp_path, command):
    for typed, backup in (("first", "a.toml.bak"), ("second", "a.toml.2.bak")):
        (tmp_path / "a.toml").write_text(typed)
        assert f"kept as {backup}" in run(*command, "-o", "a.toml").stderr
        assert (tmp_path / backup).read_text() == typed
    assert not run(*command, "-o", "a.toml").stderr and len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("error", "said"), [(MemoryError(), "ran out of memory"), (KeyError("x"), "fault in formcalc itself")]
)
def test_a_failure_is_not_a_finding(monkeypatch, tmp_path, error, said):
    def fail(*arguments):
        raise error

    monkeypatch.setattr("formcalc.sheets.write_sheets.json_line", fail)
    done = run("examples", "sand-point", "-o", "a.json")
    assert done.exit_code == 2 and said in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no C locale")
def test_the_c_locale():
    run("examples", "sand-point", "-o", "é.toml")
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = support.run("convert", "é.toml", "header.project=Café", env=plain)
    assert json.loads(done.stdout)["header"]["project"] == "Café"
    assert "terminal's own encoding" in run("convert", "é.toml", "header.project=Caf\udce9").stderr


def test_windows_gets_no_more_jobs_than_it_can_wait_for(monkeypatch):
    asked = []

    def pool(workers, **keywords):
        asked.append(workers)
        return concurrent.futures.ThreadPoolExecutor(1)

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(runtime, "sys", type("Windows", (), {"platform": "win32"}))
    assert list(runtime._on_processes(str, [], 200)) == [] and asked == [61]


@pytest.mark.parametrize("report", ["findings.csv", "findings.json", "marked.pdf"])
def test_our_own_report_in_an_audited_folder(caplog, report):
    run("examples", "sand-point", "-o", "a.toml")
    first, again = (run("audit", ".", "-o", report) for _ in range(2))
    assert (again.exit_code, again.stderr) == (first.exit_code, first.stderr) and first.exit_code < 2
    assert f"{report}: was passed over" in caplog.text
    assert run("audit", report).exit_code == 2


@pytest.mark.parametrize("command", [("audit", "--format", "csv"), ("fill", "--format", "stations")])
def test_csv_beyond_ascii_has_a_byte_order_mark(command):
    run("examples", "meades-ranch", "-o", "ตาก.toml")
    assert run(*command, "ตาก.toml").stdout_bytes.startswith(codecs.BOM_UTF8)


def test_thai_and_chinese_line_up():
    def width(text):
        return sum(0 if unicodedata.category(c) == "Mn" else 1 + (unicodedata.east_asian_width(c) == "W") for c in text)

    names = ["ป่าน้ำที่", "舒萊山", "Meades"]
    lines = text_table([[name, "1"] for name in names], ["สถานี", "角"], right=[1]).splitlines()
    assert len(set(map(width, lines))) == 1 and [line.split()[0] for line in lines[2:]] == names


def test_help_lists_each_forms_options_under_that_form():
    common, _, rest = run("fill", "--help").stdout.partition("Only for")
    own = rest.partition("Only for traverse:")[2].partition("Only for")[0]
    assert "--length-unit" in common.partition("Settings of any sheet:")[2]
    for option in find_form("traverse").options:
        flag = f"--{option.name.replace('_', '-')} "
        assert flag in own and flag not in common
