"""Inputs that differ from their source by no slip of the pen."""

from formcalc.surveying.surveyor import survey
from tests.surveying.sheets import START, end_of, line, places, route, triangle


def trust(result):
    return {station.name: station.trusted for station in result.stations}


def test_on_another_ellipsoid_a_true_longitude_shows_the_latitude_to_be_a_copy():
    first = line("A", "B", START)
    result = survey([first, line("B", "C", end_of(first, phi1="39 03 47.926"), ellipsoid="bessel-1841")])
    assert places(result) == [("B-C", "phi1")]
    assert result.findings[0].expected == first.entries["phi2"]
    assert trust(result)["C"] is False


def test_nothing_is_trusted_that_rests_on_a_position_from_another_datum():
    first = line("A", "B", START)
    result = survey([first, line("B", "C", {"phi1": "39 02 35.926", "lambda1": "98 46 38.017"}, ellipsoid="grs80")])
    assert (places(result), trust(result)["B"], trust(result)["C"]) == ([], True, None)


def test_a_position_that_is_taken_for_a_closure_gets_a_note_and_no_trust():
    result = survey(route(phi1="39 02 32.197", lambda1="98 46 41.412"))
    assert places(result) == []
    assert trust(result) == {"A": None, "B": True, "C": None, "D": None}
    assert any("may be a miscopy" in note and "B-C (phi1)" in note for note in result.notes)
    assert survey(route()).notes == []


def triangles(side_of):
    first = triangle("BAC", "18250.40", "48 10 20.0", "71 30 15.0", "60 19 26.0")
    return [first, triangle("DBC", side_of(first.entries), "65 00 10.0", "55 20 30.0", "59 39 21.0")]


def test_a_side_that_is_taken_for_a_closure_gets_a_note():
    result = survey(triangles(lambda first: f"{float(first['side13']) + 1.37:.2f}"))
    assert places(result) == []
    assert any("may be a miscopy" in note and "DBC (side23)" in note for note in result.notes)


def test_the_wrong_side_is_named():
    (finding,) = survey(triangles(lambda first: first["side12"])).findings
    assert (finding.source, finding.cell, finding.cause) == ("DBC", "side23", "wrong-argument")
    assert "the length A–B on BAC was copied in its place" in finding.message


def test_the_wrong_stations_position_is_one_finding():
    result = survey(route(**START))
    (finding,) = result.findings
    assert (finding.source, finding.cell, finding.spoiled[0]) == ("B-C", "phi1", "lambda1")
    assert "the latitude of A on A-B was copied in its place" in finding.message
    assert [station.name for station in finding.stations] == ["C", "D"]
    assert [sheet.entries for sheet in result.corrected()] == [sheet.entries for sheet in route()]
