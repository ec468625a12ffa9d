"""GeoJSON transformed to WGS 84."""

import io
import json
import sys

import pytest
from geographiclib.geodesic import Geodesic

from formcalc import FormcalcError, Sheet, fill
from formcalc.sheets.crs import ToWgs84
from formcalc.sheets.stations import write_stations

pytest.importorskip("pyproj")

MEADES_RANCH = {"phi1": "39 13 26.686 N", "lambda1": "98 32 30.506 W"}  # the origin of NAD27


def geojson(crs, start=MEADES_RANCH, ellipsoid="clarke-1866", **options):
    sheet = Sheet("puissant-direct", start | {"alpha": "75 00 00", "s": "1000"}, ellipsoid, options, {"from": "Origin"})
    stream = io.BytesIO()
    write_stations([fill(sheet)], stream, "geojson", ToWgs84(crs))
    return json.loads(stream.getvalue())


def shift(feature):
    """Metres and azimuth from the sheet's coordinates to the transformed ones."""
    own, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
    line = Geodesic.WGS84.Inverse(float(own["sheet_lat"]), float(own["sheet_lon"]), lat, lon)
    return line["s12"], line["azi1"] % 360


def test_nad27_is_shifted_west_and_the_accuracy_is_stated():
    data = geojson("EPSG:4267")
    feature = data["features"][0]
    # Molodensky's formulas give 2.5 m north and 31.7 m west, from the shifts of -8, 160 and 176 m.
    assert shift(feature) == (pytest.approx(32, abs=4), pytest.approx(275, abs=10))
    assert 0 < float(data["accuracy_m"]) <= 10
    assert f"accurate to {data['accuracy_m']} m" in data["datum"]
    assert "NAD27 to" in feature["properties"]["transformation"]
    assert "warning" not in feature["properties"]


def test_a_crs_in_grades_from_paris_gives_what_its_twin_from_greenwich_does():
    start = {"phi1": "48 50 00 N", "lambda1": "1 00 00 E"}
    paris, greenwich = (
        geojson(crs, start, "EPSG:7011", prime_meridian="paris")["features"][0] for crs in ("EPSG:4807", "EPSG:4275")
    )
    assert paris["geometry"]["coordinates"] == pytest.approx(greenwich["geometry"]["coordinates"], abs=1e-7)
    assert 20 < shift(paris)[0] < 100


def test_wgs_84_is_left_as_it_is():
    assert shift(geojson("EPSG:4326", ellipsoid="wgs-84")["features"][0])[0] < 0.001


def test_another_ellipsoid_is_warned_of():
    assert "Clarke 1866" in geojson("EPSG:4267", ellipsoid="bessel-1841")["features"][0]["properties"]["warning"]


@pytest.mark.parametrize(
    ("crs", "cause"),
    [
        ("EPSG:0", "is not known"),
        ("EPSG:26714", "its datum's is EPSG:4267"),
        ("+proj=longlat +ellps=clrk66", "a guess may be hundreds of metres out"),
        ("EPSG:4277", "covers 39.224°, -98.542°"),
    ],
)
def test_what_cannot_be_transformed_truly_is_refused(crs, cause):
    with pytest.raises(FormcalcError, match=cause):
        geojson(crs)


def test_without_pyproj_the_install_line_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(FormcalcError, match=r'pip install "formcalc\[crs\]"'):
        ToWgs84("EPSG:4267")
