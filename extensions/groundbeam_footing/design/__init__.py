"""Choosing the lightest real reinforcement that passes the check."""
