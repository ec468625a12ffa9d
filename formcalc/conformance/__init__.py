"""Test cases for other programs, and the check of their answers. Both are readings of a form's graph."""
