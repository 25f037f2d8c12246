"""`make audit`: the check of many random beams, held against a simulation of its own."""
