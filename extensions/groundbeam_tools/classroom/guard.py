"""What runs first in a student's kernel: the limits, and the log that the marker reads.

It keeps mistakes from harming the marking. It is no defence against someone who means harm.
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
from groundbeam_tools.classroom.failed_imports import FailedImports
from groundbeam_tools.classroom.follow_through import replay

MOST_FILE_BYTES = 100_000_000
FOLLOW = "_groundbeam_follow"


def _limit(memory_mb: int) -> None:
    import psutil

    with suppress(ImportError, ValueError, OSError):  # only Linux enforces these
        import resource

        room = psutil.Process().memory_info().vms + memory_mb * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (room, room))
        resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_FILE_BYTES, MOST_FILE_BYTES))


def install(log: str, seconds: float, memory_mb: int) -> None:
    """From the next cell on, one that runs past `seconds` ends the kernel."""
    from IPython.core.getipython import get_ipython

    shell: Any = get_ipython()
    handle, numbers = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND), count()
    overran = Path(f"{log}.overran").open("w")  # noqa: SIM115 (open for the kernel's life)

    def note(**entry: Any) -> None:
        os.write(handle, json.dumps(entry).encode() + b"\n")

    def before(_: Any) -> None:
        note(started=next(numbers))
        # Unlike a signal, this also stops a loop that is inside C code or catches everything.
        faulthandler.dump_traceback_later(seconds, file=overran, exit=True)

    def after(result: Any) -> None:
        faulthandler.cancel_dump_traceback_later()
        if error := result.error_before_exec or result.error_in_exec:
            note(error=marking.error_name(error))

    lenient = FailedImports(lambda module, used: note(unimported=module, used=used))
    items: dict[str, marking.Item] = {}
    given: dict[str, Any] = {}

    def offered(item: marking.Item, names: marking.Names) -> None:
        answer = marking.answer(item, names)
        if "value" in answer:
            items[item.name], given[item.name] = item, answer["value"]
        elif item.name in lenient.lost:
            answer["module"] = lenient.lost[item.name]
        note(name=item.name, **answer)

    def follow(methods: list[str]) -> None:
        marking.listeners.remove(offered)
        for method in methods:
            for entry in replay(method, items, given, shell.user_ns):
                note(**entry)

    setattr(builtins, FOLLOW, follow)
    shell.ast_transformers.append(lenient)
    shell.events.register("pre_run_cell", before)
    shell.events.register("post_run_cell", after)
    shell.ask_exit = lambda: os._exit(1)
    # Nobody reads the output, and an endless stream of it would fill the marker's memory.
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    shell.display_pub.publish = lambda *_, **__: None
    shell.ast_node_interactivity = "none"
    marking.listeners.append(offered)
    _limit(memory_mb)
