"""The whole beam: its sampled models, the search for rare failures, and design."""
