"""Executed notebooks as a site and a PDF."""
