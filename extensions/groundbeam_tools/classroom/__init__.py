"""Coursework: a variant for every student, and its marking."""
