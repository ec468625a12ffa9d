"""The printed tables: regenerated, written out and read back."""

from formcalc.tables.generate import Table, table

__all__ = ["Table", "table"]
