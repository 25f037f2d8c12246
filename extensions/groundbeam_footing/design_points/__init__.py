"""Step 3 of a check: the likeliest ways to fail, by the first-order reliability method (FORM).

A beam can fail at many places and in many ways, and each has its own design point. `search` shows
the whole procedure: a `pilot` sample suggests `starting_points`, and `form` iterates from each.
"""
