"""One notebook, or one case, over many sets of parameters, into one table and its charts.

`grid` turns the options and the user's table into sets of parameters, and `cases` does the same
for a case file. `sweep` runs them, and `summary` writes the table and the page. `charts` draws the
results, with the words of `labels` and in the order of `order`.
"""
