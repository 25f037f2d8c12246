"""Serving the footing's page, and doing its long work in another process."""
