"""Everything that touches a file: data, case files, notebook runs and the command line."""
