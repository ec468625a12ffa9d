"""The audit of a survey written out, and its sheets put right."""
