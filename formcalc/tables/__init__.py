"""The printed tables: regenerated, written out, read back and checked."""

from formcalc.tables.generating import Table, table

__all__ = ["Table", "table"]
