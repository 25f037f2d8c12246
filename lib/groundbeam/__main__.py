"""`python -m groundbeam` is the `groundbeam` command."""

from groundbeam._forwarding import load

raise SystemExit(load("main")())
