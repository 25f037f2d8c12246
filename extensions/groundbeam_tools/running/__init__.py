"""Executing notebooks with papermill, on kernels that start warm."""
