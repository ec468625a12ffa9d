"""Rows of text from CSV, TSV and xlsx files, however they were saved."""

from formcalc.grids.delimited import inert
from formcalc.grids.reading import read_grid

__all__ = ["inert", "read_grid"]
