"""Step 3 of a check: the likeliest ways to fail, by the first-order reliability method (FORM).

A beam can fail at many places and in many ways, and each has its own design point. `search` shows
the whole procedure: a `pilot` sample suggests `starting_points`, and `form` iterates from each.

These files share a few terms. A face is the sign of the load effect, such as sagging or hogging.
A station is a position along the beam in one load combination. A cell is a small range of the
concrete's strengths, in the table of capacities that `strength_grid` makes.
"""
