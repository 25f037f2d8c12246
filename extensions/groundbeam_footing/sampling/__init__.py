"""Step 4 of a check: importance sampling around the design points."""
