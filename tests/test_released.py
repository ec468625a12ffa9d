"""Files as each released format wrote them must open whole in every later release. Never remake them."""

import json
from pathlib import Path

import pytest

import formcalc
from tests.pdf_support import untagged
from tests.support import example, run, units_apart

FORMAT_1 = Path(__file__).parent / "released" / "1"
STORED = [json.loads(line) for line in (FORMAT_1 / "sheets.json").read_text(encoding="utf-8").splitlines()]


def contents(path):
    return [(sheet.form, dict(sheet.entries), dict(sheet.header)) for sheet in formcalc.read_all(path)]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "pdf"])
def test_every_form_opens_whole(suffix):
    assert contents(FORMAT_1 / f"sheets.{suffix}") == [(s["form"], s["entries"], s.get("header", {})) for s in STORED]


def test_pages_that_lost_their_tags_are_still_read_by_position(tmp_path):
    (tmp_path / "untagged.pdf").write_bytes(untagged((FORMAT_1 / "sheets.pdf").read_bytes()))
    assert [entries for _, entries, _ in contents(tmp_path / "untagged.pdf")] == [s["entries"] for s in STORED]


def test_stored_sheets_keep_their_cells_and_result_fields():
    for stored, sheet in zip(STORED, formcalc.read_all(FORMAT_1 / "sheets.json"), strict=True):
        filled = formcalc.fill(sheet)
        assert filled.entries.keys() >= stored["entries"].keys()
        assert filled.result.keys() >= stored["result"].keys()
        assert formcalc.audit(sheet).status == "clean"


def test_a_toml_pair_and_a_form_that_was_typed_into():
    assert units_apart(formcalc.read(FORMAT_1 / "pair.toml").entries["left.phi2"], "38 52 16.436") == 0
    assert formcalc.read(FORMAT_1 / "typed-into.pdf").entries == example("sand-point").entries


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_stored_fixtures_still_check(suffix):
    done = run("check", FORMAT_1 / f"cases.{suffix}", FORMAT_1 / "cases.jsonl")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "4 of 4 cases passed.")
