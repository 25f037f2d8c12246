"""A sampled model for each kind of soil."""
