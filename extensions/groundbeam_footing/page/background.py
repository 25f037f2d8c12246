"""Work that runs in the background, so that the page's fields keep responding."""

import threading
from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

Message = dict[str, Any]
"""An order to a task, or a report from it. The server's `worker` module lists their keys."""
Request = TypeVar("Request")


class Task(Protocol):
    """A check, a design or a calculation that is under way. The page's server supplies these."""

    order: Message

    def stop(self) -> None: ...


StartTask = Callable[[Message, Callable[[Task, Message], None]], Task]
"""Starts the task for an order. The callback gets each of its messages, and then an empty one."""


class LatestOnlyWorker(Generic[Request]):
    """Calls `work` in one thread. A request that still waits is replaced by a newer one."""

    def __init__(self, work: Callable[[Request], None]) -> None:
        self._work = work
        self._lock = threading.Lock()
        self._waiting: Request | None = None
        self.thread: threading.Thread | None = None

    def submit(self, request: Request) -> None:
        with self._lock:
            self._waiting = request
            if self.thread is None:
                self.thread = threading.Thread(target=self._serve, daemon=True)
                self.thread.start()

    def _serve(self) -> None:
        while True:
            with self._lock:
                request = self._waiting
                self._waiting = None
                if request is None:
                    self.thread = None
                    return
            self._work(request)
