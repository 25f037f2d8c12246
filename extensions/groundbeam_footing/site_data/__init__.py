"""Fitting a random field to measurements."""
