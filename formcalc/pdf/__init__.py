"""Everything drawn: replicas of the forms, marked audits and table books, and reading replicas back."""

from formcalc.pdf.drawing import draw_sheets

__all__ = ["draw_sheets"]
