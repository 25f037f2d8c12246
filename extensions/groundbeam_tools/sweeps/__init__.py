"""One notebook over many sets of parameters, into one table and its charts."""
