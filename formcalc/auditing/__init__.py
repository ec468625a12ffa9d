"""Finding the fewest faults that explain a sheet, from its graph alone."""
