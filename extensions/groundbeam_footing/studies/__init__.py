"""Checks that are repeated under other assumptions, or with the papers' shortcuts."""
