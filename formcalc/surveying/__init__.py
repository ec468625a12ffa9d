"""Sheets audited together: joined by their stations, compared, and their faults traced from one to the next."""
