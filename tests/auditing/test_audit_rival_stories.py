"""Sheets that two stories would fit: a habit or a slip, one entry of a sum or another, an input or its closure.

Their figures were worked by plain trigonometry, least squares and GeographicLib.
"""

import math

import pytest

from formcalc import Sheet, audit
from tests.auditing.test_audit import brief
from tests.auditing.test_audit_claims import has_note, plane, triangle
from tests.auditing.test_audit_thin_pages import UNEQUAL_SHARES, sheet
from tests.support import changed, frozen

# Every line of the shares is written, and the closure has the other sign.
WHOLE = sheet(
    "triangle",
    "bessel-1841",
    """side23=3684.266; phi_mean=0 19; observed1=35 32 00.22; observed2=47 10 15.99; observed3=97 17 44.38;
    excess=0.16; closure=0.43; correction1=-0.14; correction2=-0.14; correction3=-0.15; spherical1=35 32 00.08;
    spherical2=47 10 15.85; spherical3=97 17 44.23; side13=4649.174; side12=6288.001""",
    length_unit="toise",
)
POSITIONS_ONLY = sheet(
    "traverse",
    "clarke-1866",
    """phi_start=-28 44 44.053; lambda_start=129 47 54.625; azimuth_start=307 16 39.5; rows.1.angle=191 49 21;
    rows.1.distance=1547.58; rows.2.angle=153 46 36; rows.2.phi=-28 44 32.471; rows.2.lambda=129 48 06.007;
    rows.2.distance=1415.70; rows.3.angle=167 22 09; rows.3.phi=-28 44 27.022; rows.3.lambda=129 48 20.659;
    phi_end=-28 44 27.022; lambda_end=129 48 20.659; azimuth_end=100 14 58.0""",
    length_unit="us-ft",
    azimuth_from="south",
)


def named(report):
    return {one.cell for finding in report.findings for one in (finding, *finding.alternatives)} - {None}


# A habit or a slip


def test_one_correction_with_the_other_sign_is_a_slip_unless_the_closure_has_it_too():
    lone = changed(WHOLE, {"correction1": None, "correction2": "0.14", "correction3": None})
    assert audit(lone).findings == []
    assert brief(audit(changed(lone, {"closure": "-0.43"}))) == [("correction2", "slip", "sign", "-0.14")]


def test_one_closure_of_several_with_the_other_sign_is_a_slip():
    assert brief(audit(frozen("closure-with-other-sign"))) == [("rows.7.closure", "slip", "sign", "-0.41")]


def test_a_slip_in_a_closure_of_the_other_sign_is_mended_in_that_sign():
    report = audit(changed(WHOLE, {"closure": "0.53"}))
    assert brief(report) == [("closure", "slip", "digit", "0.43")]
    assert has_note(report, "other sign")


def test_a_share_that_nothing_makes_up_for_is_a_choice_unless_its_slip_is_too_close_for_chance():
    unshown = dict.fromkeys(f"{column}{n}" for column in ("correction", "spherical") for n in (1, 2, 3))
    assert audit(changed(WHOLE, unshown | {"correction2": "-0.31"})).findings == []
    assert brief(audit(changed(WHOLE, unshown | {"correction2": "-0.41"}))) == [
        ("correction2", "slip", "transposition", "-0.14")
    ]


@pytest.mark.parametrize("latitude", ["15 21", "25 17", "55 18", "53 23"])
def test_the_usual_sphere_is_no_miscopied_latitude(latitude):
    """Its factor is also Clarke's at 35° 20′, which is one slip of the pen from each of these."""
    log_m = f"{math.log10(206264.806 / 2 / 6371e3**2) + 10:.5f}"
    report = audit(triangle(plane(61230.55, prefix="plane"), phi_mean=latitude, log_m=log_m))
    assert report.findings == []
    assert has_note(report, "a sphere of about 6,371,000 m")


def test_a_radius_that_a_miscopied_latitude_would_give_too_says_so():
    a, b = 6378206.4, 6356583.8
    radius = 2 * b * a**2 / (a**2 + b**2)  # the mean one at 45°
    log_m = f"{math.log10(206264.806 / 2 / radius**2) + 10:.5f}"
    report = audit(triangle(plane(61230.55, prefix="plane"), phi_mean="46 00", log_m=log_m))
    assert report.findings == []
    assert has_note(report, "A miscopied mean latitude would look the same.")


@pytest.mark.parametrize("number", [1, 2])
def test_no_other_sign_is_kept_that_free_shares_make_needless(number):
    assert audit(frozen(f"free-shares-{number}")).findings == []


@pytest.mark.parametrize("form", ["legendre-series", "clarke-short"])
def test_a_spheroid_of_ones_own_is_found_where_its_first_factor_is_not_written(form):
    report = audit(frozen(f"own-spheroid-{form}"))
    assert report.findings == []
    assert has_note(report, "radius of the computer’s own")


def test_a_minus_on_a_longitude_does_not_show_that_terms_are_signed():
    text = """phi1=36 04 12.0767; lambda1=-102 42 42.1343; alpha=91 24 20.147; s=21336.947; log_h=0.71397743 n;
    term1=5.17580; phi2=36 04 17.1743; lambda2=-102 38 22.3096; alpha_back=271 21 47.166"""
    assert audit(sheet("puissant-direct", "wgs-84", text, length_unit="us-ft")).findings == []


def test_one_answer_that_fits_closely_by_chance_does_not_show_that_inputs_were_used_as_written():
    text = """phi1=-14 35 57.1; lambda1=-159 27 19.2; phi2=-14 35 23.6; lambda2=-159 26 34.5; s=1688; alpha=307 32 00;
    alpha_back=127 32 11"""
    report = audit(sheet("mid-latitude-inverse", "krassovsky-1940", text, azimuth_from="north"))
    assert report.findings == []
    assert has_note(report, "rounded for print")


def test_a_miscopied_latitude_is_one_fault_and_not_one_in_each_answer():
    text = """phi1=-13 27 35.2; lambda1=75 27 21.2; phi2=-13 27 41.4; lambda2=75 26 17.7; s=1116; alpha=118 29 18;
    alpha_back=298 29 33"""
    options = {"length_unit": "toise", "azimuth_from": "south", "longitude_positive": "east"}
    report = audit(sheet("mid-latitude-inverse", "clarke-1866", text, **options))
    assert (len(report.findings), named(report)) == (1, {"phi1", "phi2"})  # only their difference shows


# One entry of a sum, or another


def test_a_miss_that_any_angle_could_make_lists_them_all_and_mends_none():
    """The sides are too coarse to show it."""
    faulty = changed(UNEQUAL_SHARES, {"plane3": "62 24 20.39"})
    report = audit(faulty)
    assert [finding.kind for finding in report.findings] == ["check"]
    assert (named(report), report.trusted) == ({"plane1", "plane2", "plane3"}, False)
    assert report.corrected().entries == faulty.entries


@pytest.mark.parametrize("written", ["40 36 30.67", "40 06 29.87"])
def test_an_angle_is_mended_to_close_the_sum_where_the_shares_are_a_little_unequal(written):
    text = """side23=39571.2; observed1=54 58 45.29; observed2=84 54 46.15; observed3=40 06 31.83; excess=3.12;
    sum_observed=180 00 03.27; plane1=54 58 44.23; plane2=84 54 45.10; side13=48129.6; side12=31129.5"""
    report = audit(changed(sheet("triangle", "bessel-1841", text), {"plane3": written}))
    assert [(finding.cell, finding.expected) for finding in report.findings] == [("plane3", "40 06 30.67")]
    assert audit(report.corrected()).findings == []


def test_a_carried_correction_is_named_where_only_the_conditions_show_it():
    rows = [
        ("A", "B", "23 27 11.301", "3", "-0.601", "23 27 10.700"),
        ("B", "C", "74 46 06.569", "4", "-0.705", "74 46 05.864"),
        ("C", "D", "43 50 57.395", "4", "-0.705", "43 50 56.690"),
        ("D", "E", "97 42 03.426", "2", "-0.962", "97 42 02.464"),
        ("E", "A", "120 13 44.583", "5", "-0.361", "120 13 44.222"),
        ("B", "D", "118 37 02.046", "2", "0.508", "118 37 02.554"),
    ]
    columns = ("from", "to", "angle", "weight", "correction", "adjusted")
    entries = {f"rows.{n}.{id}": text for n, row in enumerate(rows, 1) for id, text in zip(columns, row, strict=True)}
    assert brief(audit(Sheet("station-adjustment", entries))) == [("rows.4.correction", "blunder", "digit", "-0.902")]


def test_a_last_station_that_is_off_the_fixed_end_is_not_trusted():
    assert audit(POSITIONS_ONLY).trusted
    report = audit(changed(POSITIONS_ONLY, {"rows.3.phi": "-28 44 27.028"}))
    assert (named(report), report.trusted) == ({"rows.3.phi", "phi_end"}, False)


@pytest.mark.parametrize(
    ("number", "planted"),
    [(1, "trial3 spherical1 log_side12"), (2, "plane1 excess2 side13"), (3, "excess_term spherical3 log_csc1")],
)
def test_a_lost_angle_is_not_solved_from_a_faulty_entry(number, planted):
    assert {finding.cell for finding in audit(frozen(f"lost-angle-{number}")).findings} == set(planted.split())


# An input, or its closure


@pytest.mark.parametrize("written", ["60 10 30.998", "62 12 30.998"])
def test_a_miscopied_angle_is_not_taken_for_a_free_share_of_a_gross_closure(written):
    text = """log_side23=5.06945793; phi_mean=55 45; observed1=94 09 29.468; observed3=25 37 58.383;
    spherical1=94 09 30.564; spherical2=60 12 31.705; spherical3=25 37 58.949; log_side13=5.00904284;
    log_side12=4.70669325"""
    report = audit(changed(sheet("triangle", "wgs-84", text, length_unit="intl-ft"), {"observed2": written}))
    assert brief(report) == [("observed2", "slip", "digit", "60 12 30.998")]
    assert audit(report.corrected()).findings == []


def test_a_miscopied_azimuth_is_not_put_on_the_position_that_it_would_have_moved():
    report = audit(changed(POSITIONS_ONLY, {"azimuth_end": "103 14 58.0"}))
    assert brief(report) == [("azimuth_end", "slip", "digit", "100 14 58.0")]


def test_a_closure_is_judged_by_the_reported_angle_and_not_by_the_rough_one_that_the_sides_give():
    text = "side23=4609; observed1=59 09 00; observed2=93 15 00; observed3=23 36 00; side13=5326; side12=2149"
    assert brief(audit(sheet("triangle", None, text))) == [("observed2", "slip", "digit", "97 15 00")]


def test_no_input_is_mended_to_a_value_that_the_form_refuses():
    text = """d=9.205; s=23968.5; to_centre=316 31 01; observed=179 57 42.29; log_d=0.964024 n; log_sin=9.837371 n;
    colog_s=5.620359; log_sin_c=6.421754; c=54.47; reduced=179 58 36.76"""
    report = audit(sheet("eccentric-station", None, text))
    assert brief(report) == [("log_d", "blunder", "sign", "0.964024")]
    assert report.findings[0].alternatives == ()


# A radius of one's own, on a form of one's own

ARC = """
title = "An arc and its angle"
ellipsoid = "clarke-1866"
answer = ["half", "theta"]
ground = { half = "1" }

[cells]
phi   = { kind = "latitude", places = 0 }
s     = { kind = "length", places = 3 }
half  = { kind = "length", places = 3, rule = "s / 2" }
log_a = { kind = "log", places = 7, rule = "log(rho / N(phi))" }
theta = { kind = "number", places = 3, rule = "s * antilog(log_a)" }
"""


def test_an_answer_that_is_not_on_the_ground_is_not_vouched_for_on_another_radius(tmp_path):
    (path := tmp_path / "arc.form.toml").write_text(ARC)
    a = 206264.806 / 6371e3
    entries = {"phi": "46 20 00", "s": "50000.000", "half": "25000.000", "log_a": f"{math.log10(a) + 10:.7f}"}
    report = audit(Sheet(str(path), entries | {"theta": f"{50000 * a:.3f}"}))
    assert (report.findings, report.trusted) == ([], None)
    assert has_note(report, "radius of the computer’s own")
