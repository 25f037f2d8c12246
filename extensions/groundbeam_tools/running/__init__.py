"""Executing notebooks with papermill, each on a new kernel.

A cold kernel is a new Python, which must import everything. A warm kernel is forked from a process
that has done so already, and starts much sooner. `pool` sends each job to a `server`, which runs it
through `kernel`. `store` keeps the results, and `freshness` tells when they are out of date.
"""
