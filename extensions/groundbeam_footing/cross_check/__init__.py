"""Step 5 of a check: subset simulation looks for failures that the design points miss.

Importance sampling cannot notice a way of failing that FORM did not find, and would then give a β
that is too high. `subset_simulation` finds failures by other means, and `comparison` holds them
against the sampling density.
"""
