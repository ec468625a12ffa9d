"""The fewest faults, what each spoiled, and the sheets put right."""

from itertools import permutations
from random import Random

import pytest
from geographiclib.geodesic import Geodesic
from simulated_survey import Strip, chained, mixed, with_a_miscopy

from formcalc import Sheet, audit, fill
from formcalc.compute.chain import fill_chain
from formcalc.surveying.surveyor import survey
from tests.support import changed, dms, seconds
from tests.surveying.sheets import START, end_of, filled, line, places, route, triangle
from tests.surveys import survey as traverse_survey
from tests.surveys import wandering

CLARKE = Geodesic(6378206.4, 1 - 6356583.8 / 6378206.4)


def metres_between(one, other):
    ends = (float(seconds(sheet.entries[cell])) / 3600 for sheet in (one, other) for cell in ("phi2", "lambda2"))
    return CLARKE.Inverse(*ends)["s12"]


def test_a_miscopy_that_no_sheet_shows_is_one_finding_in_any_order_of_the_files():
    sound, faulty = route(), route(phi1="39 02 23.183")
    assert not any(audit(sheet).findings for sheet in faulty)
    for order in permutations(range(3)):
        result = survey([faulty[n] for n in order])
        (finding,) = result.findings
        assert (finding.source, finding.cell, finding.kind, finding.cause) == (
            "B-C",
            "phi1",
            "blunder",
            "transposition",
        )
        assert (finding.expected, finding.copied_from, finding.sheets) == ("39 02 32.183", "A-B", ("C-D",))
        assert {name: float(moved) / 1000 for name, moved in finding.stations} == pytest.approx(
            {"C": metres_between(sound[1], faulty[1]), "D": metres_between(sound[2], faulty[2])}, abs=0.002
        )
        assert result.corrected() == [sound[n] for n in order]
    assert "phi2" in finding.spoiled
    assert {one.name: one.trusted for one in result.stations} == {"A": None, "B": True, "C": False, "D": False}
    assert {one[:3] for one in result.stations} == {one[:3] for one in survey(sound).stations}


def test_a_wrong_value_that_a_second_sheet_took_over_is_still_one_finding():
    faulty = route(phi1="39 02 23.183")
    branch = line("B", "E", {cell: faulty[1].entries[cell] for cell in START}, "100 00 00")
    (finding,) = survey([*faulty, branch]).findings
    assert (finding.source, set(finding.sheets)) == ("B-C", {"C-D", "B-E"})
    assert [other.source for other in finding.alternatives] == ["B-E"]


def test_two_miscopies_on_one_route_are_two_findings():
    first, second, _ = route(phi1="39 02 23.183")
    wrong = second.entries["lambda2"].replace("98 ", "89 ")
    result = survey([first, second, line("C", "D", end_of(second, lambda1=wrong), "20 30 40.50")])
    assert places(result) == [("C-D", "lambda1"), ("B-C", "phi1")]
    assert float(result.findings[1].effect_mm) == pytest.approx(277_500, abs=500)  # nine seconds, not nine degrees
    assert result.corrected() == route()


def test_a_slip_in_a_result_becomes_a_blunder_where_another_sheet_copied_it():
    first, *rest = route(phi1="39 02 23.183")
    slipped = changed(first, {"phi2": "39 02 23.183"})
    result = survey([slipped, *rest])
    (finding,) = result.findings
    assert (finding.source, finding.cell, finding.kind, finding.sheets) == ("A-B", "phi2", "blunder", ("B-C", "C-D"))
    assert [station.name for station in finding.stations] == ["B", "C", "D"]
    assert result.corrected() == route()
    (harmless,) = survey([slipped, *route()[1:]]).findings
    assert (harmless.kind, harmless.sheets, harmless.stations) == ("slip", (), ())


def test_a_slip_in_an_input_that_the_work_did_not_use_spoils_nothing():
    first, second, third = route()
    (finding,) = survey([first, changed(second, {"phi1": "39 02 23.183"}), third]).findings
    assert (finding.source, finding.cell, finding.kind, finding.sheets) == ("B-C", "phi1", "slip", ())


def test_work_done_with_another_value_than_the_right_one_written_is_a_blunder():
    first, second, third = route(phi1="39 02 23.183")
    result = survey([first, changed(second, {"phi1": "39 02 32.183"}), third])
    (finding,) = result.findings
    assert (finding.cell, finding.kind, finding.sheets) == ("phi1", "blunder", ("C-D",))
    assert "work was done with 39 02 23.183" in finding.message
    assert result.corrected() == route()


def test_a_reworked_sheet_keeps_its_blanks_and_its_own_rounding():
    first, second, third = route(phi1="39 02 23.183")
    log_sin = f"{float(second.entries['log_sin_alpha'].rstrip(' n')) + 1e-7:.7f} n"
    mended = survey([first, changed(second, {"log_sin_alpha": log_sin, "log_B": None}), third]).corrected()[1]
    assert (mended.entries["log_sin_alpha"], "log_B" in mended.entries) == (log_sin, False)
    assert metres_between(mended, route()[1]) < 0.05
    assert audit(mended).status == "clean"


def fan(*latitudes):
    return [line("A", f"B{n}", START | {"phi1": phi}, f"{40 * n} 00 00") for n, phi in enumerate(latitudes, 1)]


def test_two_sheets_that_disagree_with_nothing_to_decide_are_one_finding_and_are_left_alone():
    sheets = fan("39 09 55.645", "39 09 55.465")
    result = survey(sheets)
    (finding,) = result.findings
    assert (finding.kind, finding.expected) == ("check", None)
    assert "nothing decides between them: A-B1 has 39 09 55.645; A-B2 has 39 09 55.465" in finding.message
    assert {other.source for other in finding.alternatives} == {"A-B1", "A-B2"}
    assert result.corrected() == sheets
    assert not any(station.trusted for station in result.stations)


def test_a_value_that_no_sheet_computes_goes_by_the_majority():
    result = survey(fan("39 09 55.465", "39 09 55.645", "39 09 55.645"))
    assert places(result) == [("A-B1", "phi1")]
    assert result.corrected() == fan(*["39 09 55.645"] * 3)


def inverse(source, start, end, ends):
    return filled("puissant-inverse", source, {"from": start, "station": end}, ends)


def test_a_closure_decides_between_two_givens():
    """B is also fixed from K, and only one of the two latitudes of A brings the first sheet to it."""
    true = line("A", "B", START)
    back = line("B", "K", end_of(true), "250 00 00")
    again = line("K", "B", end_of(back), back.entries["alpha_back"])
    result = survey([line("A", "B", START | {"phi1": "39 09 05.645"}), line("A", "Z", START), again])
    assert places(result) == [("A-B", "phi1")]
    assert result.findings[0].alternatives == ()


def test_an_inverse_that_checks_a_line_is_a_closure_and_not_its_source():
    first = line("A", "B", START, s="1407.64")
    check = inverse("check", "A", "B", START | {cell: first.entries[cell] for cell in ("phi2", "lambda2")})
    assert check.entries["alpha"] != first.entries["alpha"]
    for sheets in permutations([first, check]):
        result = survey(sheets)
        assert (result.status, {closure.quantity for closure in result.closures}) == ("clean", {"length", "azimuth"})


def test_a_gross_closure_is_one_finding_that_blames_neither_sheet():
    first = triangle("BAC", "25783.10", None, "86 20 54.50", "55 30 33.73")
    other = triangle("BDA", "20000.00", None, "80 00 00.00", "50 00 00.00")
    (finding,) = survey([first, other]).findings
    assert (finding.kind, finding.cell, finding.sheets) == ("check", None, ("BAC",))
    assert "nothing decides" in finding.message


def test_a_measured_base_and_a_published_position_are_closures():
    first = triangle("BAC", "25783.10", None, "86 20 54.50", "55 30 33.73")
    measured = triangle("DAB", f"{float(first.entries['side12']) + 0.37:.2f}", None, "60 00 00", "60 00 00")
    result = survey([first, measured])
    assert (result.status, float(result.closures[0].difference)) == ("clean", pytest.approx(370, abs=1))
    result = survey(route(phi1="39 02 32.191", lambda1="98 46 41.382"))
    assert (result.status, [closure.quantity for closure in result.closures]) == ("clean", ["position"])


@pytest.mark.parametrize("work", [chained, mixed])
def test_simulated_surveys(work):
    assert survey(work(1, 20)).status == "clean"
    for seed in range(2, 7):
        sheets, source, cell, _ = with_a_miscopy(work, seed, 14)
        result = survey(Random(seed).sample(sheets, len(sheets)))
        assert places(result) == [(source, cell)]
        assert survey(result.corrected()).status == "clean"


def test_a_traverse_that_fails_to_close_on_a_miscopied_station_is_one_finding():
    """Its own audit can only say that one end or the other is out."""
    sheet, points = traverse_survey(39.0, -98.0, wandering(Random(1), 4))
    ends = {}
    for end, name, point in (("start", "S1", points[0]), ("end", "S5", points[-1])):
        far = Geodesic.WGS84.Direct(*point, 30, 9000)
        known = {"phi1": dms(far["lat2"], 3), "lambda1": dms(-far["lon2"], 3)}
        ends[end] = line(f"K{end}", name, known, dms(far["azi2"], 2), "9000.00", ellipsoid="wgs-84")
    copies = {f"{cell}_{end}": one.entries[f"{cell}2"] for end, one in ends.items() for cell in ("phi", "lambda")}
    sound = fill(changed(sheet, copies)).sheet
    faulty = fill(changed(sound, {"phi_end": dms((seconds(copies["phi_end"]) + 1) / 3600, 3)})).sheet
    assert survey([sound, *ends.values()]).status == "clean"
    result = survey([faulty, *ends.values()])
    (finding,) = result.findings
    assert (finding.cell, finding.expected) == ("phi_end", copies["phi_end"])
    assert [station.name for station in finding.stations] == ["S2", "S3", "S4"]
    assert result.corrected()[0] == sound


def test_a_chain_through_a_quadrilateral_is_clean_though_it_fixes_sides_twice():
    strip = Strip(Random(3))
    (lat, lon), base = strip.point(0), strip.line(0, 1)
    strip.points.extend([(strip.point(1)[0], strip.point(2)[1] + 0.02)])
    entries = {"phi1": dms(lat, 3), "lambda1": dms(-lon, 3), "s": f"{base['s12']:.2f}"}
    entries["alpha"] = dms((base["azi1"] + 180) % 360, 2)
    for row, stations in enumerate([(2, 1, 0), (3, 1, 2), (3, 0, 1), (3, 0, 2)], 1):
        corners = strip.clockwise(*stations)
        for n in range(3):
            entries[f"rows.{row}.station{n + 1}"] = f"S{corners[n]}"
            entries[f"rows.{row}.observed{n + 1}"] = dms(strip.angle(*corners[n:], *corners[:n]) / 3600, 2)
    chain = fill_chain(Sheet("puissant-direct", entries, header={"from": "S0", "station": "S1"}))
    result = survey(one.sheet for one in chain)
    assert (result.status, bool(result.closures)) == ("clean", True)
