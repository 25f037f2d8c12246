"""Results as words, tables and figures, for the terminal, the notebooks and the page."""
