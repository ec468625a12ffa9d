"""`formcalc survey` and its reports."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import pdfplumber
import pytest
from click.testing import CliRunner

import formcalc
from formcalc.cli import cli
from formcalc.reports.survey.net_svg import net_svg
from formcalc.surveying.surveyor import survey
from tests.surveying.sheets import START, line, route


@pytest.fixture
def archive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "archive" / "later").mkdir(parents=True)
    first, *rest = route(phi1="39 02 23.183")
    formcalc.write(first, "archive/first.toml")
    formcalc.write(rest, "archive/later/rest.csv")
    return tmp_path


def command(*arguments):
    return CliRunner().invoke(cli, ["survey", *arguments], catch_exceptions=False)


def test_json_is_one_object_with_the_finding_and_what_it_spoiled(archive):
    done = command("archive", "--format", "json")
    data = json.loads(done.stdout)
    assert (done.exit_code, data["format"], data["status"], len(data["stations"])) == (1, 1, "faulty", 4)
    (finding,) = data["findings"]
    assert finding.keys() >= {"cell", "kind", "cause", "written", "expected", "effect_mm", "message", "spoiled"}
    assert (finding["source"], finding["sheets"]) == (
        "archive/later/rest.csv, row 2",
        ["archive/later/rest.csv, row 3"],
    )
    # Nine seconds of latitude.
    assert [(one["name"], round(float(one["moved_mm"]) / 1000)) for one in finding["stations"]] == [
        ("C", 278),
        ("D", 278),
    ]
    assert json.loads(command("archive", "--format", "json", "--jobs", "2").stdout) == data


def test_text_csv_and_geojson_tell_the_same(archive):
    assert "Stations: C (278 m) and D (278 m)." in command("archive").stdout
    (row,) = csv.DictReader(command("archive", "--format", "csv").stdout.splitlines())
    assert (row["cell"], row["expected"], row["copied_from"]) == ("phi1", "39 02 32.183", "archive/first.toml")
    features = json.loads(command("archive", "--format", "geojson").stdout)["features"]
    assert [feature["properties"]["trusted"] for feature in features] == [None, True, False, False]


def test_corrected_sheets_keep_their_names_and_leave_the_originals(archive):
    before = {path: path.read_bytes() for path in archive.rglob("*.*")}
    assert command("archive", "--corrected", "mended").exit_code == 1
    assert [sheet.entries for sheet in formcalc.read_all("mended/first.toml", "mended/later/rest.csv")] == [
        sheet.entries for sheet in route()
    ]
    assert command("mended").exit_code == 0
    refused = command("archive", "--corrected", "archive")
    assert (refused.exit_code, "never written over" in refused.stderr) == (2, True)
    assert {path: path.read_bytes() for path in before} == before


def test_an_unreadable_file_is_named_and_the_rest_is_still_audited(archive):
    (archive / "archive" / "torn.toml").write_text("form = ")
    done = command("archive")
    assert (done.exit_code, "torn.toml" in done.stderr, "1 blunder" in done.stdout) == (2, True, True)


def test_reports_left_among_the_sheets_are_passed_over(archive):
    for suffix in ("json", "csv", "pdf", "json"):
        assert command("archive", "-o", f"archive/report.{suffix}").exit_code == 1


def test_the_pdf_draws_the_fault_in_red(archive):
    command("archive", "-o", "report.pdf")
    with pdfplumber.open("report.pdf") as pdf:
        page = pdf.pages[0]
        assert "39 02 32.183" in page.extract_text()
        red = [stroke for stroke in page.lines if stroke["stroking_color"][0] > 0.7]
        assert len(red) == 2  # B to C, and C to D


def test_the_page_draws_the_net_and_escapes_names(archive):
    formcalc.write(line("A", "<b>&", START, "10 00 00"), "archive/odd.toml")
    command("archive", "-o", "report.html")
    page = (archive / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page
    svg = ElementTree.fromstring(page[page.index("<svg") : page.index("</svg>") + 6])
    assert [path.get("class") for path in svg.findall("{*}path")] == ["sound", "spoiled", "faulty"]
    assert [group[0].text for group in svg.findall("{*}g") if "spoiled" in group.get("class")] == ["C", "D"]


def test_a_sound_net_has_no_red_and_an_unnamed_one_no_drawing():
    assert "#a8201a" in net_svg(survey(route(phi1="39 02 23.183")))
    assert "#a8201a" not in net_svg(survey(map(formcalc.audit, route())))
    assert net_svg(survey([replace(sheet, header={}) for sheet in route()])) == ""
