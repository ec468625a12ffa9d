"""Sheets in and out, lists of stations, and maps."""
