"""Audits written out: as text, JSON, a CSV of findings, or one HTML page."""
