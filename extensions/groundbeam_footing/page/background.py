"""Work beside the page, so that its fields go on answering."""

import threading
from collections.abc import Callable
from typing import Any, Protocol

Message = dict[str, Any]


class Task(Protocol):
    """A check, a design or a calculation that is under way. The page's server supplies these."""

    order: Message

    def stop(self) -> None: ...


StartTask = Callable[[Message, Callable[[Task, Message], None]], Task]
"""Starts the task for an order. The function given gets its messages, and last an empty one."""


class Latest:
    """Does `work` in one thread, on the latest thing asked for. Older ones are skipped."""

    def __init__(self, work: Callable[[Any], None]) -> None:
        self._work, self._lock, self._waiting = work, threading.Lock(), list[Any]()
        self.thread: threading.Thread | None = None

    def ask(self, given: Any) -> None:
        with self._lock:
            self._waiting = [given]
            if self.thread is None:
                self.thread = threading.Thread(target=self._serve, daemon=True)
                self.thread.start()

    def _serve(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self.thread = None
                    return
                given = self._waiting.pop()
            self._work(given)
