"""`--crs`, for the commands that write GeoJSON."""

import click

from formcalc.errors import FormcalcError
from formcalc.sheets.crs import ToWgs84

crs_flag = click.option("--crs", metavar="CRS", help="The sheets' datum, such as EPSG:4267, to put GeoJSON on WGS 84.")


def transformation(crs: str | None, format: str) -> ToWgs84 | None:
    if crs is None:
        return None
    if format != "geojson":
        raise FormcalcError("this transforms GeoJSON only; add --format geojson, or -o FILE.geojson", "--crs")
    return ToWgs84(crs)
