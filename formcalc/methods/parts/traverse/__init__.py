"""The parts of the geographic traverse."""
