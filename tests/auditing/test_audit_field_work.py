"""Audits of figures and traverses that hold little but what was observed."""

from fractions import Fraction

import pytest

from formcalc import Sheet, audit, fill
from tests.forms.test_figure_adjustment import case, only
from tests.forms.test_traverse_blunders import field_data, named, open_traverse, with_blunder
from tests.support import changed, dms, example, frozen, seconds, units_apart


@pytest.mark.parametrize("column", ["correction", "adjusted"])
def test_the_books_corrections_leave_the_side_equation_open(column):
    sheet = example("central-point")
    sums = {n: sum(seconds(sheet.entries[f"rows.{n}.{key}"]) for key in ("angle", "correction")) for n in range(1, 15)}
    sheet = changed(sheet, {f"rows.{n}.adjusted": dms(value / 3600, 1) for n, value in sums.items()})
    report = audit(only(sheet, column))
    (finding,) = report.findings
    assert "leave the side equation open by 338 units of the 7th place" in finding.message
    assert report.trusted is False


def test_an_adjustment_with_other_weights_closes_and_is_not_accused():
    sheet = only(fill(case("large-weights")).sheet, "correction", "adjusted")
    report = audit(changed(sheet, {f"rows.{n}.weight": None for n in range(1, 9)}))
    assert report.findings == []
    assert any("not those of least squares" in note for note in report.notes)


def test_one_miscopied_correction_is_named():
    sheet = changed(only(fill(example("central-point")).sheet, "correction"), {"rows.5.correction": "12.29"})
    assert [(finding.cell, finding.expected) for finding in audit(sheet).findings] == [("rows.5.correction", "21.29")]


def test_the_books_wrong_coefficient_is_named_where_its_working_is_shown():
    (finding,) = audit(changed(example("central-point"), {"coefficients.6.2": "-11.3"})).findings
    assert (finding.cell, finding.kind, finding.cause) == ("coefficients.6.2", "blunder", "sign")
    assert "leave the side equation open by 338 units" in finding.message


def test_right_corrections_alone_are_trusted():
    assert audit(only(fill(example("central-point")).sheet, "correction")).trusted


def test_the_audit_of_an_open_traverse_checks_its_arithmetic_and_does_not_vouch_for_it():
    sheet = fill(open_traverse(38, -91)[0]).sheet
    report = audit(sheet)
    assert (report.findings, report.trusted) == ([], None)
    assert any("nothing checks" in note for note in report.notes)
    assert [finding.cell for finding in audit(with_blunder(sheet, "rows.5.azimuth", 60)).findings] == ["rows.5.azimuth"]


@pytest.mark.parametrize(("id", "amount"), [("rows.9.angle", 600), ("rows.1.angle", -600), ("rows.12.distance", 20)])
@pytest.mark.parametrize("worked", [False, True])
def test_a_field_blunder_is_one_finding_that_names_what_the_warning_names(id, amount, worked):
    sheet = with_blunder(field_data(), id, amount)
    report = audit(fill(sheet).sheet if worked else sheet)
    (finding,) = report.findings
    found = {each.cell: float(seconds(each.expected)) for each in (finding, *finding.alternatives)}
    assert id in found
    # Field data alone is worked unrounded, and the form's 0.001″ of position is 3″ at 2 km.
    assert found == pytest.approx(named(sheet), abs=3 if id.endswith("angle") else 0.1)
    assert report.trusted is False


def test_a_closure_that_is_shared_by_judgement_gets_a_note():
    entries = fill(field_data()).entries
    shares = {id: "0.000" for id in entries if id.endswith(".angle_correction")}
    shares |= {"rows.9.angle_correction": "20.000", "rows.14.angle_correction": "25.530"}
    report = audit(changed(field_data(), shares))
    assert report.findings == []
    assert any("own way" in note for note in report.notes)
    assert audit(changed(field_data(), shares | {"rows.9.angle_correction": "2.000"})).findings


def test_latitudes_that_come_back_to_their_right_values_hold_one_blunder():
    right = fill(field_data()).entries
    latitudes = {id: text for id, text in right.items() if id.startswith("rows.") and id.endswith(".phi")}
    shifted = {
        f"rows.{n}.phi": dms((seconds(right[f"rows.{n}.phi"]) + Fraction(1, 5)) / 3600, 3) for n in range(10, 19)
    }
    report = audit(changed(field_data(), latitudes | shifted))
    assert [(finding.cell, finding.kind) for finding in report.findings] == [("rows.10.phi", "blunder")]
    mended = report.corrected().entries
    assert all(units_apart(mended[id], text) <= 2 for id, text in latitudes.items())
    assert mended["rows.19.phi"] == right["rows.19.phi"]


def station(**columns):
    """Four angles round the horizon, 2″ short, and a fifth across its start that is 3″ less than its two parts."""
    angles = ("80 00 10.0", "95 00 20.0", "110 00 12.0", "74 59 16.0", "154 59 23.0")
    columns = {"from": "ABCDD", "to": "BCDAB", "angle": angles} | columns
    rows = ((f"rows.{n}.{name}", text) for name, texts in columns.items() for n, text in enumerate(texts, 1))
    return Sheet("station-adjustment", {id: text for id, text in rows if text})


# By correlates: 4k + 2l = 2 and 2k + 3l = −3, so k = 1.5 and l = −2.
CORRECTIONS = ("-0.50", "+1.50", "+1.50", "-0.50", "+2.00")


def test_a_closure_may_be_taken_by_the_fewest_angles():
    report = audit(station(closure=("", "", "", "+2.0", "+3.0"), correction=CORRECTIONS))
    assert (report.findings, report.trusted) == ([], True)
    assert report.notes == ["Each closure is taken by the fewest angles above it."]


def test_angles_that_were_never_adjusted_are_one_finding():
    sheet = station()
    report = audit(station(adjusted=[sheet.entries[f"rows.{n}.angle"] for n in range(1, 6)]))
    assert [(finding.kind, finding.expected) for finding in report.findings] == [("method", "unadjusted")]
    assert report.corrected().entries["rows.5.adjusted"].startswith("154 59 25.0")


def test_a_slip_in_a_correction_leaves_a_right_adjusted_angle_trusted():
    adjusted = ("80 00 09.50", "95 00 21.50", "110 00 13.50", "74 59 15.50", "154 59 25.00")
    report = audit(station(correction=("0.50", *CORRECTIONS[1:]), adjusted=adjusted))
    assert ([finding.cell for finding in report.findings], report.trusted) == (["rows.1.correction"], True)


def test_a_slip_is_not_hidden_in_a_fraction_of_a_weight():
    assert [finding.cell for finding in audit(frozen("slip-in-sum-of-squares")).findings] == ["sum_pvv"]
