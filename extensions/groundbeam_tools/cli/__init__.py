"""The `groundbeam` command. Each command imports what it needs, so that `--help` is instant."""

import os
from collections.abc import Sequence
from importlib import import_module

from groundbeam_tools.cli.arguments import parser as parser
from groundbeam_tools.console import complain, prepare_streams

# The exit statuses.
DONE = 0
FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    options = parser().parse_args(arguments)
    # Our matrices are small, so threads in BLAS cost more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from groundbeam.errors import ConvergenceError, InputError, RunError

    try:
        module, function = options.function.split(".")
        run_command = getattr(import_module(f"{__name__}.{module}"), function)
        return DONE if run_command(options) else FAILED
    except (InputError, OSError) as error:
        complain(f"groundbeam: {error}")
        return BAD_INPUT
    except (ConvergenceError, RunError) as error:
        complain(f"groundbeam: no result: {error}")
        return FAILED
    except KeyboardInterrupt:
        complain("groundbeam: interrupted")
        return INTERRUPTED
