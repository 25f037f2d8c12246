"""Reading loads from a user's table. Each number in it is either used, or reported as skipped.

`reader.read_loads` shows the steps in order. Where a table can be read in two ways, the reader
stops, names both, and offers a `loads` block for the case file that settles the matter.
"""
