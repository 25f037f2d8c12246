"""Long comparisons with other methods and tools, each with a target of its own in the Makefile."""
