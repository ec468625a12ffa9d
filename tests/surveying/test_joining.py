"""Which entries are the same quantity, and when two of them agree."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from formcalc import FormcalcError, Sheet, audit
from formcalc.catalog import all_forms
from formcalc.compute.bind import bind
from formcalc.surveying.names import name_key, near_names
from formcalc.surveying.surveyor import survey
from tests.support import dms, seconds
from tests.surveying.sheets import START, end_of, filled, line, places, route, triangle


def test_a_sound_route_is_clean_and_says_what_it_compared():
    result = survey(route())
    assert (result.status, result.compared, result.notes) == ("clean", 4, [])
    assert [(one.name, one.kind, one.trusted) for one in result.stations] == [
        ("A", "fixed", None),
        *((name, "computed", True) for name in "BCD"),
    ]
    assert float(result.stations[0].lon) == pytest.approx(-float(seconds(START["lambda1"])) / 3600, abs=1e-9)


def test_sheets_that_are_already_audited_give_the_same():
    sheets = route(phi1="39 02 23.183")
    assert survey(map(audit, sheets)).to_dict() == survey(sheets).to_dict()


@pytest.mark.parametrize("form", all_forms(), ids=lambda form: form.id)
def test_every_form_ties_cells_that_it_has(form):
    graph = bind(Sheet(form.id, form.sample(Random(1)))).graph
    assert [tie for tie in graph.all_ties if tie.cells[0] not in graph.by_id] == []


def test_names_join_whatever_their_case_accents_or_spacing():
    assert len({name_key(name) for name in ("Mont Béthune", "MONT  BETHUNE", "montbe\u0301thune")}) == 1
    assert name_key("เขาใหญ่") != name_key("เขาใหญ")
    first = line("A", "Mont Béthune", START)
    result = survey([first, line("MONT BETHUNE", "C", end_of(first, phi1="39 02 23.183"))])
    assert places(result) == [("MONT BETHUNE-C", "phi1")]
    assert "Mont Béthune = MONT BETHUNE" in result.notes[0]


def test_names_that_nearly_match_are_reported_and_not_joined():
    first = line("A", "Montlhéry", START)
    result = survey([first, line("Montlhéri", "C", end_of(first, phi1="39 02 23.183"))])
    assert (result.findings, result.compared, result.near_names) == ([], 0, [("Montlhéry", "Montlhéri")])
    assert "none could be compared" in result.summary
    keys = ["st.omer", "stomer", "cassel", "casel", "fiefs", "feifs", "hill12", "hill13", *(f"peak{c}" for c in "abcd")]
    assert near_names(keys) == [("st.omer", "stomer"), ("cassel", "casel"), ("fiefs", "feifs")]


def test_unnamed_and_unreadable_sheets_are_told_of():
    first, second, third = route()
    result = survey(
        [first, second, replace(third, header={}), Sheet("no-such-form"), FormcalcError("torn", source="x")]
    )
    assert result.notes == ["Audited only singly, for want of the stations' names: C-D."]
    assert (len(result.unreadable), "2 further sheets could not be read" in result.summary) == (2, True)


def test_sheets_of_inputs_alone_are_unchecked():
    assert survey([Sheet("puissant-direct", START, header={"from": "A"})]).status == "unchecked"


def grades(degrees):
    return str(Decimal(round(degrees * Fraction(400, 360) * 10**8)).scaleb(-8))


@pytest.mark.parametrize(
    ("options", "write", "east"),
    [
        ({"longitude_positive": "east", "azimuth_from": "north"}, lambda degrees: dms(degrees, 3), 0),
        ({"longitude_positive": "east", "prime_meridian": "ferro"}, lambda degrees: dms(degrees, 3), Fraction(53, 3)),
        ({"longitude_positive": "east", "angles": "grads"}, grades, 0),
        ({"longitude_positive": "east"}, lambda degrees: dms(degrees, 1), 0),
    ],
)
def test_a_position_is_compared_in_any_convention_and_precision(options, write, east):
    first = line("A", "B", START)
    lat, lon = seconds(first.entries["phi2"]) / 3600, east - seconds(first.entries["lambda2"]) / 3600

    def second(error):
        return line("B", "C", {"phi1": write(lat), "lambda1": write(lon + error)}, "100", **options)

    assert survey([first, second(0)]).status == "clean"
    result = survey([first, second(Fraction(9, 1000))])
    assert [(finding.cell, finding.expected) for finding in result.findings] == [("lambda1", write(lon))]
    assert result.corrected() == [first, second(0)]


@pytest.mark.parametrize(("text", "is_sound"), [("32.19", True), ("32.18", True), ("32.17", False), ("32.182", False)])
def test_a_copy_may_be_rounded_or_cut_short_but_no_more(text, is_sound):
    assert route()[0].entries["phi2"] == "39 02 32.183"
    assert (survey(route(phi1=f"39 02 {text}")).status == "clean") is is_sound


def test_a_longitude_copied_without_turning_its_sign_is_a_fault_of_convention():
    first = line("A", "B", START)
    (finding,) = survey([first, line("B", "C", end_of(first), longitude_positive="east")]).findings
    assert (finding.cell, finding.expected, finding.cause) == ("lambda1", "-" + first.entries["lambda2"], "sign")


def test_a_length_is_compared_in_any_unit_and_as_its_logarithm():
    first = triangle("BAC", "25783.10", "38 08 34.02", "86 20 54.50", "55 30 33.73")
    metres = first.entries["side12"]
    feet = f"{float(metres) * 3937 / 1200:.2f}"
    by_log = {"alpha": "10 00 00", "log_s": first.entries["log_side12"]} | START
    for second in (
        line("A", "B", START, s=feet, length_unit="us-ft"),
        filled("puissant-direct", "A-B", {"from": "A", "station": "B"}, by_log),
    ):
        result = survey([first, second])
        assert (result.status, result.compared) == ("clean", 1)
    (finding,) = survey([first, line("A", "B", START, s=metres, length_unit="us-ft")]).findings
    assert (finding.cell, finding.cause) == ("s", "unit")
    assert float(finding.expected) == pytest.approx(float(feet), abs=0.02)


def test_positions_on_two_ellipsoids_are_not_compared_unless_one_was_copied():
    first = line("A", "B", START)
    shifted = line("B", "C", {"phi1": "39 02 32.241", "lambda1": "98 46 42.702"}, ellipsoid="wgs-84")
    result = survey([first, shifted])
    assert (result.findings, result.closures) == ([], [])
    assert "on another datum elsewhere, and were not compared: B-C." in result.notes[-1]
    copied = line("B", "C", end_of(first, phi1="39 02 23.183"), ellipsoid="wgs-84")
    assert places(survey([first, copied])) == [("B-C", "phi1")]


def test_a_triangles_angle_may_be_the_sum_of_two_at_its_station():
    rows = ("B", "X", "40 10 20.30"), ("X", "C", "46 10 34.20"), ("C", "Y", "100 00 00.00"), ("Y", "B", "173 39 05.90")
    entries = {
        f"rows.{n}.{key}": text
        for n, row in enumerate(rows, 1)
        for key, text in zip(("from", "to", "angle"), row, strict=True)
    }
    station = filled("station-adjustment", "at A", {"station": "A"}, entries)
    for angle, expected in (("86 20 54.30", []), ("86 20 45.30", [("BAC", "observed2")])):
        sheet = triangle("BAC", "25783.10", None, angle, "55 30 33.73")
        assert places(survey([sheet, station])) == expected


def test_an_azimuth_to_an_unnamed_mark_is_known_by_its_figures():
    first = line("A", "B", START)
    back = first.entries["alpha_back"]

    def second(reference):
        return line("B", "C", end_of(first) | {"alpha_ref": reference, "angle": "100 00 00"}, None)

    assert survey([first, second(back)]).compared == 3
    assert survey([first, second("12 34 56.78")]).status == "clean"
    (finding,) = survey([first, second(back.replace("161", "116"))]).findings
    assert (finding.cell, finding.expected) == ("alpha_ref", back)
