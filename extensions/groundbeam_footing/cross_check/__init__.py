"""Step 5 of a check: subset simulation looks for failures that the design points miss."""
