"""A form derived from a page’s own arithmetic. docs/transcribe.md gives the method."""
