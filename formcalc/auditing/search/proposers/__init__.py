"""Each proposes other readings of a sheet, with their priors. None judges: the cost does that."""
