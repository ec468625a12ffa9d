import csv
import io
import json
import math
import random
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest

from formcalc import FormcalcError, Sheet, audit, fill, limits
from formcalc.catalog import find_form
from formcalc.sheets.stations import write_stations
from formcalc.sheets.to_text import sheet_text
from tests.support import audited, changed, dms, example, seconds, units_apart
from tests.surveys import EARTH, metres_apart, rows_of, survey, wandering

HEMISPHERES = [(45, 10), (38, -91), (-34, 151), (-52, -70)]


def column(filled, name):
    return [text for id, text in filled.entries.items() if id.startswith("rows.") and id.endswith(f".{name}")]


def test_lenox_anutt_closes_with_the_right_radii():
    filled = fill(example("lenox-anutt"))
    entries = filled.entries
    assert units_apart(entries["azimuth_closure"], "45.53") < 0.5
    assert units_apart(entries["phi_closure"], "-0.005") <= 3
    assert units_apart(entries["lambda_closure"], "-0.010") <= 3
    assert 25_000 < int(entries["closure_ratio"]) < 40_000
    assert filled.warnings == []
    # 45.5″ over 24 angles is 9.3″·√N.
    assert [filled.result[key] for key in ("azimuth_order", "position_order", "order")] == [
        "third-i",
        "second-ii",
        "third-i",
    ]


def test_the_mean_radius_reproduces_the_source():
    # The source's field azimuths gain 6″ somewhere between Sta#7 and Sta#19.
    printed = example("lenox-anutt", rows__14__angle="157 38 48.5")
    ours = fill(printed, radius="mean").entries
    computed = [id for id in printed.entries if not id.endswith(("station", "_start", "_end", "cos", "sin"))]
    known_faults = {"error_per_angle", "closure_north", "closure_east", "linear_closure", "closure_ratio"}
    for id in set(computed) - known_faults - {"rows.25.azimuth"}:
        allowed = 5 if id.endswith(("total_correction", "azimuth", "phi")) else 2
        assert units_apart(ours[id], printed.entries[id].replace(",", "")) <= allowed, id
    assert units_apart(fill(example("lenox-anutt"), radius="mean").entries["phi_closure"], "0.406") <= 2


def test_the_audit_of_lenox_anutt():
    findings = audited("lenox-anutt").findings
    assert {finding.cell for finding in findings[-1].alternatives} == {f"rows.{n}.cos" for n in range(1, 8)}
    assert {finding.cell: finding.kind for finding in findings[:-1]} == {
        None: "method",
        "closure_north": "blunder",
        "closure_east": "blunder",
        "rows.20.field_azimuth": "blunder",
        "error_per_angle": "slip",
        "rows.25.azimuth": "slip",
    }
    assert len(findings) == 7
    method = next(finding for finding in findings if finding.kind == "method")
    assert 12_000 < float(method.effect_mm) < 13_000  # 0.406″ of latitude


@pytest.mark.parametrize("north_east", [False, True])
@pytest.mark.parametrize(("lat", "lon"), HEMISPHERES)
def test_exact_geodesics_close_to_rounding(lat, lon, north_east):
    sheet, points = survey(lat, lon, wandering(random.Random(lat), 8), north_east)
    filled = fill(sheet)
    assert abs(seconds(filled.entries["phi_closure"])) <= 0.003
    assert abs(seconds(filled.entries["lambda_closure"])) <= 0.003
    # One mean latitude for every convergence costs about twice the area swept, in seconds of excess.
    assert abs(seconds(filled.entries["azimuth_closure"])) <= 0.2
    assert max(map(metres_apart, filled.result["stations"], points)) < 0.08
    assert filled.warnings == []


@pytest.mark.parametrize(("lat", "lon"), [*HEMISPHERES, (-0.05, 179.95), (75, -179.9)])
def test_course_factors_hold_however_long_the_traverse(lat, lon):
    courses = wandering(random.Random(lat), 30)
    courses[3], courses[4] = (None, 400), (None, 900)
    sheet, points = survey(lat, lon, courses, factors="course")
    filled = fill(sheet, places=10)
    assert abs(seconds(filled.entries["azimuth_closure"])) < 0.001
    assert float(filled.entries["linear_closure"]) < 0.002
    assert max(map(metres_apart, filled.result["stations"], points)) < 0.002


def test_a_warning_says_when_one_mean_latitude_will_not_do():
    sheet, _ = survey(65, 20, [(5, 1000), *[(180, 1000)] * 59])
    filled = fill(sheet, order="first")
    assert any('factors = "course"' in warning for warning in filled.warnings)
    assert float(filled.result["geodesic_error_mm"]) == pytest.approx(float(filled.result["misclosure_mm"]), rel=0.9)
    assert fill(sheet, order="first", factors="course").warnings == []


@pytest.mark.parametrize("adjustment", ["compass", "least-squares"])
def test_shares_sum_exactly_and_the_end_is_reached(adjustment):
    for seed in range(6):
        entries = find_form("traverse").sample(random.Random(seed))
        filled = fill(Sheet("traverse", entries), adjustment=adjustment)
        closure = {name: seconds(filled.entries[f"{name}_closure"]) for name in ("azimuth", "phi", "lambda")}
        angles = column(filled, "angle_correction" if adjustment == "compass" else "angle_residual")
        assert sum(map(Fraction, angles)) == closure["azimuth"]
        last = f"rows.{len(filled.result['stations'])}"
        assert filled.entries[f"{last}.azimuth"] == entries["azimuth_end"]
        for name in ("phi", "lambda"):
            assert sum(map(Fraction, column(filled, f"d{name}_correction"))) == 1000 * closure[name]
            assert filled.entries[f"{last}.{name}"] == entries[f"{name}_end"]


def with_noise(sheet, rng, angle, distance):
    noisy = {}
    for id, text in sheet.entries.items():
        if id.endswith(".angle"):
            noisy[id] = dms((float(seconds(text)) + rng.gauss(0, angle)) / 3600)
        elif id.endswith(".distance"):
            noisy[id] = f"{float(text) + rng.gauss(0, distance):.5f}"
    return changed(sheet, noisy | {"sigma_angle": str(angle), "sigma_distance": str(distance), "sigma_ppm": "0"})


def test_least_squares_residuals_match_the_stated_errors():
    rng = random.Random(4)
    sheet, _ = survey(-34, 151, wandering(rng, 7, 600), adjustment="least-squares")
    squares = []
    for _ in range(150):
        filled = fill(with_noise(sheet, rng, 3, 0.006))
        squares.append(sum((float(v) / 3) ** 2 for v in column(filled, "angle_residual")))
        squares[-1] += sum((float(v) / 0.006) ** 2 for v in column(filled, "s_residual"))
        assert float(filled.result["sigma0"]) == pytest.approx(math.sqrt(squares[-1] / 3), abs=0.02)
    # χ² with three degrees of freedom has mean 3 and variance 6.
    assert sum(squares) / len(squares) == pytest.approx(3, abs=3 * math.sqrt(6 / len(squares)))


@pytest.mark.parametrize("north_east", [False, True])
def test_least_squares_agrees_with_an_adjustment_along_geodesics(north_east):
    rng = random.Random(9)
    courses = wandering(rng, 6, 700)
    courses[2] = (None, 250)
    sheet, points = survey(38, -91, courses, north_east, adjustment="least-squares", factors="course")
    sheet = with_noise(sheet, rng, 8, 0.03)
    ids = [id for id in sheet.entries if id.endswith((".angle", ".distance"))]
    observed = {id: float(seconds(sheet.entries[id])) for id in ids}
    fixed_azimuth = float(seconds(sheet.entries["azimuth_end"])) / 3600 + (0 if north_east else 180)

    def run(values):
        walked, azimuth = [points[0]], 220.0
        for n in range(1, 8):
            azimuth += 180 + values.get(f"rows.{n}.angle", 648000) / 3600
            if n < 7:
                line = EARTH.Direct(*walked[-1], azimuth, values[f"rows.{n}.distance"])
                walked.append((line["lat2"], line["lon2"]))
                azimuth = line["azi2"]
        misses = [*(ours - fixed for ours, fixed in zip(walked[-1], points[-1], strict=True)), azimuth - fixed_azimuth]
        return walked, mpmath.matrix([math.remainder(miss, 360) * 3600 for miss in misses])

    misses = run(observed)[1]
    slopes = mpmath.matrix([list(run(observed | {id: observed[id] + 1})[1] - misses) for id in ids]).T
    variances = mpmath.diag([64 if id.endswith("angle") else 0.0009 for id in ids])
    residuals = -variances * slopes.T * mpmath.lu_solve(slopes * variances * slopes.T, misses)
    filled = fill(sheet, places=10)
    for id, residual in zip(ids, residuals, strict=True):
        ours = filled.entries[id.replace("angle", "angle_residual").replace("distance", "s_residual")]
        assert float(ours) == pytest.approx(float(residual), abs=0.02 if id.endswith("angle") else 0.0001), id
    adjusted, _ = run({id: observed[id] + float(residual) for id, residual in zip(ids, residuals, strict=True)})
    assert max(map(metres_apart, filled.result["stations"], adjusted)) < 0.0005


def test_standard_errors_that_are_too_small_get_a_warning():
    sheet = example("lenox-anutt", sigma_angle="1")
    assert "standard errors" in fill(sheet, adjustment="least-squares").warnings[0]
    assert fill(sheet).warnings == []


@pytest.mark.parametrize(("factors", "metres"), [("traverse", 0.03), ("course", 0.001)])
def test_side_shots_get_a_position_and_no_share(factors, metres):
    sheet, points = survey(-34, 151, [(50, 500), (None, 300), (200, 700)], factors=factors, places=10)
    shots = [{"station": f"X{n}", "from": f"S{n}", "angle": "70 00 00", "distance": "400"} for n in (1, 2, 3, 4)]
    shots.append({"station": "Y", "from": "X3", "angle": "70 00 00", "distance": "400"})
    filled = fill(changed(sheet, rows_of([{}] * 4 + shots)))
    assert fill(sheet).entries.items() <= filled.entries.items()
    backsights = [40, *(EARTH.Inverse(*points[n], *points[n - 1])["azi1"] for n in (1, 2, 3))]
    lines = [EARTH.Direct(*point, azimuth + 70, 400) for point, azimuth in zip(points, backsights, strict=True)]
    lines.append(EARTH.Direct(lines[2]["lat2"], lines[2]["lon2"], lines[2]["azi2"] + 250, 400))
    stations = filled.result["stations"]
    for station, line, shot in zip(stations[4:], lines, shots, strict=True):
        assert (station["name"], station["kind"], station["from"]) == (shot["station"], "side-shot", shot["from"])
        assert metres_apart(station, (line["lat2"], line["lon2"])) < metres
    assert [station["kind"] for station in stations[:4]] == ["fixed", "on-line", "traverse", "fixed"]


def test_a_loop_ends_where_it_began():
    entries = find_form("traverse").hard_cases()["loop"]
    filled = fill(Sheet("traverse", entries))
    assert filled.entries["rows.5.phi"] == filled.entries["phi_end"] == entries["phi_start"]
    assert filled.entries["rows.5.lambda"] == entries["lambda_start"]
    assert units_apart(filled.entries["azimuth_closure"], "-3.00") <= 1  # a square, with 3″ on one corner
    assert fill(filled.sheet) == filled


def test_heights_and_feet():
    sheet, _ = survey(45, 10, [(50, 1000)])
    # √(MN) is 6,378,101 m at 45°.
    assert fill(changed(sheet, {"mean_height": "2000"})).entries["rows.1.s"] == "999.687"
    assert fill(sheet, length_unit="us-ft", distance_unit="m").entries["rows.1.s"] == "3280.833"
    assert fill(changed(sheet, {"mean_height": "-1000 intl-ft"})).entries["rows.1.s"] == "1000.048"
    feet = changed(sheet, {"mean_height": "-1000", "rows.1.distance": "3280.840"})
    assert fill(feet, distance_unit="intl-ft").entries["rows.1.s"] == "1000.048"


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ({"order": "second-ii"}, ["azimuth closure of 45.5″ is past the limit of 22.0″"]),
        ({"order": "first"}, ["limit of 8.3″", "limit of 1:100,000"]),
        ({"order": "first", "azimuth_limit": "9.5", "ratio_limit": 30000}, []),
        ({"ratio_limit": 40000}, ["limit of 1:40,000"]),
    ],
)
def test_a_sheet_sets_its_order_or_its_own_limits(options, phrases):
    warnings = fill(example("lenox-anutt"), **options).warnings
    assert all(phrase in warning for phrase, warning in zip(phrases, warnings, strict=True))


@pytest.mark.parametrize(
    ("ratio", "sound"), [("1:35,381", True), ("1/35 400", True), ("35,000", True), ("1 in 53,000", False)]
)
def test_a_ratio_may_be_written_to_few_figures(ratio, sound):
    filled = fill(example("lenox-anutt"))
    findings = audit(changed(filled.sheet, {"closure_ratio": ratio, "closure_ppm": None})).findings
    assert [finding.cell for finding in findings] == ([] if sound else ["closure_ratio"])


def test_a_course_over_1_km_gets_a_warning():
    sheet, _ = survey(45, 10, [(50, 1000), (180, 600), (None, 600), (170, 1000.5)])
    assert [warning[:7] for warning in fill(sheet).warnings] == ["rows.2:", "rows.4:"]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"rows.10.distance": None}, "missing input: rows.10.distance"),
        ({"rows.10.distance": "?"}, r"rows.10.distance \(illegible\)"),
        ({"rows.10.distance": "0"}, "rows.10.distance: a course needs a length"),
        ({"rows.10.distance": "-5"}, "rows.10.distance"),
        ({"rows.27.distance": "100"}, "rows.27.distance: no course leaves the last station"),
        ({"rows.28.from": "Sta#99", "rows.28.angle": "1", "rows.28.distance": "9"}, "rows.28.from: .* disconnected"),
        ({"rows.28.from": "Sta#9 (HPT-315W)", "rows.28.distance": "9"}, "missing input: rows.28.angle"),
        ({"phi_start": "90 00 00"}, "phi_start: .* pole"),
        ({"mean_height": "387952"}, "mean_height"),
        ({"sigma_angle": "0"}, "sigma_angle: .* more than zero"),
        ({"sigma_ppm": "-1"}, "sigma_ppm: .* negative"),
        ({f"rows.{limits.SHEET_ROWS + 1}.station": "far"}, "limited to 20,000 rows"),
    ],
)
def test_errors_name_the_row(entries, message):
    with pytest.raises(FormcalcError, match=message):
        fill(changed(example("lenox-anutt"), entries))


@pytest.mark.parametrize("options", [{}, {"adjustment": "least-squares", "factors": "course"}])
def test_dependencies_are_linear_in_the_rows(options):
    form = find_form("traverse")

    def reads(count):
        graph = form.graph(form.settle(options), rows_of([{"angle": "1"}] * count))
        return sum(len(cell.reads) for cell in graph.cells)

    assert reads(30) - reads(20) == reads(20) - reads(10)


def test_stations_as_geojson_and_csv():
    filled = fill(example("lenox-anutt", rows__2__station="=SUM(A1)", rows__3__station="ป่า, 東京"))
    outputs = {format: io.BytesIO() for format in ("geojson", "stations")}
    for format, stream in outputs.items():
        write_stations([filled], stream, format)
    collection = json.loads(outputs["geojson"].getvalue())
    rows = list(csv.DictReader(io.StringIO(outputs["stations"].getvalue().decode("utf-8-sig"))))
    assert len(collection["features"]) == len(rows) == 27
    lenox = [-(91 + 44 / 60 + 17.976 / 3600), 37 + 38 / 60 + 41.162 / 3600]
    assert collection["features"][0]["geometry"]["coordinates"] == pytest.approx(lenox, abs=1e-10)
    assert [float(rows[0]["lon"]), float(rows[0]["lat"])] == pytest.approx(lenox, abs=1e-10)
    assert collection["features"][1]["properties"]["name"] == "=SUM(A1)"
    assert [row["name"] for row in rows[1:3]] == ["'=SUM(A1)", "ป่า, 東京"]
    assert "own datum" in collection["datum"] and "own datum" in rows[0]["datum"]
    with pytest.raises(FormcalcError, match="no stations"):
        write_stations([fill(example("meades-ranch-triangle"))], io.BytesIO(), "geojson")


def test_the_text_of_a_traverse_fits_a_terminal():
    filled = fill(replace(example("lenox-anutt"), header={}), adjustment="least-squares")
    text = sheet_text(filled)
    assert max(map(len, text.splitlines())) <= 120
    assert text.index("phi_start") < text.index("Sta#13") < text.index("closure_ratio")
    assert all(azimuth in text for azimuth in column(filled, "adjusted_azimuth"))
