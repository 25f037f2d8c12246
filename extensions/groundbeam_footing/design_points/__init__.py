"""Step 3 of a check: the likeliest ways to fail, by the first-order reliability method (FORM)."""
