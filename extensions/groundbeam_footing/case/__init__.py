"""Step 1 of a check: reading a case file, and its table of loads, into a beam and its limits."""
