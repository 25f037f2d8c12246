"""Step 4 of a check: importance sampling around the design points.

Beams are drawn from a `density` that makes failure common, and `importance_sampling` weighs them
back to their true probability. `series_system` adds up the limit states, and `allocation` decides
which of them needs more samples.
"""
