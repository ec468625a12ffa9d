"""`--crs`, for the commands that write GeoJSON."""

import click

from formcalc.cli.flags import Command
from formcalc.errors import FormcalcError
from formcalc.sheets.crs import ToWgs84


def crs_flag(command: Command) -> Command:
    """The arguments `crs` and `transformation`."""
    chosen = "For --crs: a transformation's EPSG code, or words from its name or its area."
    command = click.option("--transformation", metavar="NAME", help=chosen)(command)
    datum = "The sheets' datum, such as EPSG:4267, to put GeoJSON on WGS 84."
    return click.option("--crs", metavar="CRS", help=datum)(command)


def onto_wgs84(crs: str | None, transformation: str | None, format: str) -> ToWgs84 | None:
    if crs is None:
        if transformation:
            raise FormcalcError("name the datum too, with --crs", "--transformation")
        return None
    if format != "geojson":
        raise FormcalcError("this transforms GeoJSON only; add --format geojson, or -o FILE.geojson", "--crs")
    return ToWgs84(crs, transformation)
