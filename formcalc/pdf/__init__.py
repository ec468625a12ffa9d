"""Everything drawn: replicas of the forms, marked audits and table books, and reading replicas back."""

from formcalc.pdf.drawing import draw_audits, draw_blank, draw_sheets

__all__ = ["draw_audits", "draw_blank", "draw_sheets"]
