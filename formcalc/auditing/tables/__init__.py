"""The audit of a transcribed table."""
