"""Killing a process together with the processes that it started."""

from contextlib import suppress

import psutil


def kill_descendants(pid: int) -> None:
    """Kill a process's children, their children and so on, ignoring any that are gone."""
    _kill_tree(pid, include_root=False)


def kill_process_tree(pid: int) -> None:
    """Kill a process and all its descendants, ignoring any that are gone."""
    _kill_tree(pid, include_root=True)


def _kill_tree(pid: int, *, include_root: bool) -> None:
    try:
        root = psutil.Process(pid)
        # They are listed before any is killed, since an orphan gets another parent.
        processes = root.children(recursive=True)
    except psutil.Error:
        return
    if include_root:
        processes.insert(0, root)
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
