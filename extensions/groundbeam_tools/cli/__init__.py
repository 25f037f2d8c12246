"""The `groundbeam` command. Each command imports what it needs, so that `--help` is instant."""

import os
from collections.abc import Sequence
from importlib import import_module

from groundbeam_tools.cli.arguments import parser as parser
from groundbeam_tools.console import complain, prepare_streams

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    options = parser().parse_args(arguments)
    # Our matrices are small, so threads in BLAS cost more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from groundbeam.errors import ConvergenceError, InputError, RunError

    try:
        module, _, name = f"groundbeam_tools.cli.{options.function}".rpartition(".")
        return DONE if getattr(import_module(module), name)(options) else FAILED
    except (InputError, OSError) as error:
        complain(f"groundbeam: {error}")
        return BAD_INPUT
    except (ConvergenceError, RunError) as error:
        complain(f"groundbeam: no result: {error}")
        return FAILED
    except KeyboardInterrupt:
        complain("groundbeam: interrupted")
        return INTERRUPTED
