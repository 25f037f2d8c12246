"""Design codes. Each has a folder of its own, and the rest of the package sees only `interface`."""
