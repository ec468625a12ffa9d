"""Trust answer by answer, inputs as written, minor faults, ties, and the costs that `--why` shows."""

import json

import pytest
from audit_accuracy import MISSING, erring

from formcalc import Sheet, audit, read, write
from formcalc.auditing.auditor import audit_sheet
from formcalc.catalog import form_ids
from formcalc.core.resources import FIXTURES
from tests.auditing.test_audit import ANSWERS, LINE, brief, filled, only
from tests.auditing.test_audit_claims import CLARKE, has_note, plane, triangle
from tests.auditing.test_audit_thin_pages import sheet
from tests.support import SHARED, changed, dms, needs_shared, run

REAL = FIXTURES / "real"


def test_a_position_is_not_withheld_for_want_of_a_back_azimuth():
    report = audit(changed(filled(), {"alpha_back": None}))
    assert (report.trusted, report.answers) == (True, {"phi2": True, "lambda2": True, "alpha_back": None})
    assert "does not give back azimuth" in report.summary


def test_an_illegible_answer_is_on_the_page_and_is_not_trusted():
    report = audit(changed(filled(), {"alpha_back": "?"}))
    assert (report.trusted, report.answers["phi2"]) == (None, True)


def test_a_blunder_spoils_only_the_answers_below_it():
    wrong = {"minus_dalpha": "-288.09", "dalpha_dms": "4 48.09", "alpha_back": "161 43 00.11"}
    report = audit(changed(filled(), wrong))
    assert (report.trusted, report.answers) == (False, {"phi2": True, "lambda2": True, "alpha_back": False})


def test_a_page_that_stops_at_a_wrong_difference_is_not_trusted_for_its_latitude():
    report = audit(changed(only(filled(), *LINE, "phi2", "dlambda_dms"), {"dlambda_dms": "-0 07 92.652"}))
    assert ([finding.cell for finding in report.findings], report.trusted) == (["dlambda_dms"], None)


def test_a_draft_withholds_every_answer():
    draft = Sheet("puissant-direct", filled().entries, header={"unchecked_draft": "yes"})
    assert audit(draft).answers == dict.fromkeys(ANSWERS)


def test_answers_that_only_rounded_inputs_excuse_are_not_trusted():
    report = audit(read(REAL / "exact-inputs.toml"))
    assert (report.findings, report.trusted) == ([], None)
    assert "111 mm" in report.summary
    assert report.cells["phi2"].expected.endswith("59.58679")
    assert float(report.cells["lambda2"].expected.split()[-1]) == pytest.approx(15.41193, abs=1e-5)


def test_a_whole_degree_that_is_given_is_exact_and_a_far_line_is_checked_by_the_geodesic():
    end = CLARKE.Direct(20, -60, 50, 3_000_000)
    entries = {"phi1": "20", "lambda1": "60", "alpha": "230", "s": "3000000"}
    entries |= {"phi2": dms(end["lat2"], 4), "lambda2": dms(-end["lon2"], 4), "alpha_back": dms(end["azi2"], 3)}
    assert audit(Sheet("clarke-long", entries)).trusted
    report = audit(Sheet("clarke-long", entries | {"phi2": dms(end["lat2"] + 1 / 60, 4)}))
    assert ([finding.cell for finding in report.findings], report.trusted) == (["phi2"], False)


def test_a_limit_that_the_sheet_states_holds_however_coarsely_it_was_read():
    coarse = read(REAL / "coarse-station.toml")
    assert has_note(audit(coarse), "fail to close by 30.00″")
    assert [finding.kind for finding in audit(coarse, closure_limit="10").findings] == ["check"]
    assert audit(changed(coarse, {"rows.1.angle": "33 26 29", "rows.1.adjusted": "33 26 39"})).findings


def test_a_traverse_read_to_minutes_may_close_by_a_minute():
    text = """phi_start=-23 49 19.97; lambda_start=146 45 41.53; azimuth_start=118 47 12; rows.1.angle=169 18;
    rows.1.distance=819.14; rows.2.angle=179 17; rows.2.distance=1902.05; rows.3.angle=199 11;
    phi_end=-23 49 11.82; lambda_end=146 46 09.46; azimuth_end=306 34 10"""
    coarse = sheet("traverse", "krassovsky-1940", text, length_unit="us-ft", azimuth_from="north")
    assert audit(coarse).findings == []
    assert has_note(audit(coarse), "azimuth closure")
    assert [finding.kind for finding in audit(coarse, order="third-ii").findings] == ["check"]


def test_a_small_miss_is_minor_unless_it_moves_an_answer():
    report = audit(changed(filled(), {"log_h": "3.0248711", "log_B": "8.5109510"}))
    assert [(finding.cell, finding.minor) for finding in report.findings] == [("log_B", False), ("log_h", True)]
    assert "1 fault is minor" in report.summary
    entries = plane(61340.00)
    log_sine = "9.97589"  # for 9.97584
    side13 = f"{float(entries['side13']) * 10**0.00005:.2f}"
    (finding,) = audit(triangle(entries, log_sin2=log_sine, side13=side13), places=7).findings
    assert (finding.cell, finding.kind, finding.minor) == ("log_sin2", "blunder", False)


def test_a_tie_and_the_minor_faults_show_in_the_tables(tmp_path):
    write(changed(filled(), {"lambda2": "98 42 20.976", "log_h": "3.0248711"}), path := tmp_path / "tie.toml")
    grave, _, minor = run("audit", path).stdout.partition("Minor faults")
    assert [line.split()[:2] for line in grave.splitlines() if "slip " in line] == [["1", "lambda2"], ["or", "lambda1"]]
    assert "log_h" in minor
    assert "log_h" not in grave
    assert "lambda2\\nor lambda1" in run("audit", path, "--format", "html").stdout


def test_no_sentence_gives_a_sum_that_the_page_does_not_have():
    """The plane angles sum to 180° exactly, beside a wrong excess and a side that is a little out."""
    text = """phi_mean=48 35; side23=48825.58; observed1=32 54 11.53; observed2=63 00 59.21; observed3=84 04 50.61;
    excess=0.52; plane1=32 54 11.08; plane2=63 00 58.76; plane3=84 04 50.16; side13=80096.94; side12=89402.91"""
    report = audit(sheet("triangle", "clarke-1866", text, length_unit="intl-ft"))
    assert {finding.cell for finding in report.findings} == {"excess", "side12"}
    assert not any("miss by" in finding.message for finding in report.findings)


@needs_shared
def test_a_slip_in_an_ill_conditioned_line_is_one_finding():
    assert brief(audit(read(SHARED / "real" / "lambert-slip-in-n.toml"))) == [("n", "slip", "digit", "0.48991263")]


@pytest.mark.parametrize("form", form_ids())
def test_the_terms_that_why_shows_sum_to_the_cost_that_was_least(form):
    for seed in range(4):
        report = audit_sheet(erring(form, seed, 1 + seed % 2).sheet(MISSING * (seed // 2)), 2, with_why=True)
        assert report._why[0].cost == pytest.approx(report._cost, abs=1e-6), seed


def test_why_gives_the_chosen_account_and_its_rivals_in_words(tmp_path):
    write(changed(filled(), {"lambda2": "98 42 20.976"}), path := tmp_path / "tie.toml")
    text = run("audit", path, "--why").stdout
    assert "A slip in longitude λ′, for 98 42 20.476: one digit is wrong." in text
    assert "A slip in longitude λ, for 98 49 50.628" in text
    chosen, *rivals = json.loads(run("audit", path, "--why", "--format", "json").stdout)["why"]
    assert all(float(rival["cost"]) >= float(chosen["cost"]) for rival in rivals)
    assert "why" not in json.loads(run("audit", path, "--format", "json").stdout)
    assert "代價" in run("audit", path, "--why", "--lang", "zh").stdout
    assert "text or JSON" in run("audit", path, "--why", "--format", "csv").stderr
