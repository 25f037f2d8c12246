"""Scatter and failure: pure functions over the mechanics."""
