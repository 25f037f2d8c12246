"""What runs first in a student's kernel: the limits, and the log that the marker reads.

It keeps mistakes from harming the marking. It is no defence against someone who means harm.

Each line of the log is a JSON object of one of these kinds:

- `started`: the cell of this index has begun.
- `error`: the cell raised this error.
- `name`: an answer, with its `value`, or else its `error` and any `module` that it needed.
- `failed_import`: a module that did not import, and whether it was `used`.
- `follows`: what an answer should be after an earlier slip. See `error_carried_forward`.
"""

import builtins
import faulthandler
import json
import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from groundbeam_tools.classroom import marking
from groundbeam_tools.classroom.error_carried_forward import carry_forward
from groundbeam_tools.classroom.failed_imports import FailedImports

MOST_FILE_BYTES = 100_000_000
CARRY_FORWARD = "_groundbeam_carry_forward"
"""The name of the built-in function that the marker's last cell calls."""


def timeout_file(log_path: str) -> Path:
    """The file that stays empty unless a cell runs out of time."""
    return Path(f"{log_path}.timeout")


class _Recorder:
    """Times the cells, and logs what they do."""

    def __init__(self, log_path: str, cell_s: float, shell: Any) -> None:
        self.cell_s = cell_s
        self.shell = shell
        # Both files stay open for the kernel's life.
        self.log_file = os.open(log_path, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        self.timeout_file = timeout_file(log_path).open("w")
        self.cell_indices = count()
        self.failed_imports = FailedImports(self.on_failed_import)
        self.items: dict[str, marking.Item] = {}
        self.answers: dict[str, Any] = {}

    def log(self, **entry: Any) -> None:
        os.write(self.log_file, json.dumps(entry).encode() + b"\n")

    def before_cell(self, _: Any) -> None:
        self.log(started=next(self.cell_indices))
        # Unlike a signal, this also stops a loop that is inside C code or catches everything.
        faulthandler.dump_traceback_later(self.cell_s, file=self.timeout_file, exit=True)

    def after_cell(self, result: Any) -> None:
        faulthandler.cancel_dump_traceback_later()
        if error := result.error_before_exec or result.error_in_exec:
            self.log(error=marking.error_name(error))

    def on_failed_import(self, module: str, used: bool) -> None:
        self.log(failed_import=module, used=used)

    def on_item(self, item: marking.Item, names: marking.Names) -> None:
        answer = marking.answer(item, names)
        if "value" in answer:
            self.items[item.name] = item
            self.answers[item.name] = answer["value"]
        elif item.name in self.failed_imports.needed_modules:
            answer["module"] = self.failed_imports.needed_modules[item.name]
        self.log(name=item.name, **answer)

    def carry_slips_forward(self, solutions: list[str]) -> None:
        marking.listeners.remove(self.on_item)
        for solution in solutions:
            for entry in carry_forward(solution, self.items, self.answers, self.shell.user_ns):
                self.log(**entry)


def _discard_output(shell: Any) -> None:
    """Nobody reads the output, and an endless stream of it would fill the marker's memory."""
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    shell.display_pub.publish = lambda *_, **__: None
    shell.ast_node_interactivity = "none"


def _limit_memory_and_files(memory_mb: int) -> None:
    import psutil

    with suppress(ImportError, ValueError, OSError):  # only Linux enforces these
        import resource

        most_bytes = psutil.Process().memory_info().vms + memory_mb * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
        resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_FILE_BYTES, MOST_FILE_BYTES))


def install(log_path: str, cell_s: float, memory_mb: int) -> None:
    """Begin the log and the limits. A later cell that runs past `cell_s` ends the kernel."""
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    recorder = _Recorder(log_path, cell_s, shell)
    setattr(builtins, CARRY_FORWARD, recorder.carry_slips_forward)
    shell.ast_transformers.append(recorder.failed_imports)
    shell.events.register("pre_run_cell", recorder.before_cell)
    shell.events.register("post_run_cell", recorder.after_cell)
    shell.ask_exit = lambda: os._exit(1)
    _discard_output(shell)
    marking.listeners.append(recorder.on_item)
    _limit_memory_and_files(memory_mb)
