"""`make audit`: the check of many random beams, compared with an independent simulation."""
