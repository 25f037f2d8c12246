import os
import sys
from importlib import import_module

PARTS = ("notebooks", "solver", "reliability", "checks", "scaling", "footings")
PARTS += ("sweep", "variants", "grading", "tables")

os.environ["OPENBLAS_NUM_THREADS"] = "1"
if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"there is no part {min(unknown)}: choose from {', '.join(PARTS)}")
for part in sys.argv[1:] or PARTS:
    print(f"\n== {part}", flush=True)
    import_module(f"validation.benchmarks.{part}").main()
