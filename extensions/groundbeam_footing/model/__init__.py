"""Step 2 of a check: the limit states of a beam, and the soils that the papers do not have."""
