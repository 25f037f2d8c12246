"""Step 6 of a check: the result, with its verdict and its warnings."""
