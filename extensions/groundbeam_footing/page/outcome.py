"""The buttons, and what they have found. All of it is marked once the case has changed."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as w

from groundbeam_footing.display.html_page import Html, tag
from groundbeam_footing.page import views
from groundbeam_footing.page.background import StartTask, Task
from groundbeam_footing.page.fields import box
from groundbeam_footing.page.form import Reading

STALE = "Stale: the case has changed since. "
OFFER = "Offered, and not yet in the form: "
WORKS = {"check": "Check", "design": "Design", "calculation": "Make the PDF"}


def shown(widget: Any, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


class Outcome:
    def __init__(
        self, lock: threading.RLock, use: Callable[[dict[str, str]], None], start_task: StartTask
    ) -> None:
        """`use` puts a design's steel in the form."""
        self._lock = lock
        self._start_task = start_task
        self.task: Task | None = None
        self.reading, self.name = Reading("", None, ""), ""
        self._result: dict[str, Any] = {}
        self._paper: dict[str, Any] = {}
        self._trouble = self._progress = ""
        self.buttons = {work: w.Button(description=text) for work, text in WORKS.items()}
        for work, button in self.buttons.items():
            button.on_click(lambda _, work=work: self.start(work))
        self.buttons["check"].button_style = "primary"
        self.stop, self.use = w.Button(description="Stop"), w.Button(description="Use this steel")
        self.stop.on_click(lambda _: self.task and self.task.stop())
        self.use.on_click(lambda _: self._adopt(use))
        self.links, self.progress = w.HTML().add_class("gb-links"), w.HTML()
        self.verdict, self.details = (
            w.HTML().add_class("gb-verdict"),
            w.HTML().add_class("gb-details"),
        )
        self.line = box("gb-line", self.verdict, self.progress)
        self.bar = box("gb-bar", *self.buttons.values(), self.use, self.stop, self.links)

    def follow(self, reading: Reading, name: str) -> None:
        self.reading, self.name, self._trouble = reading, name, ""
        self._show()

    def _adopt(self, use: Callable[[dict[str, str]], None]) -> None:
        """The design's own check then is that of the beam in the form."""
        with self._lock:
            if "steel" in self._result and not self._is_stale(self._result):
                use(self._result.pop("steel"))
                self._result["of"] = self.reading.text, self.name
                self._show()

    def start(self, work: str) -> None:
        with self._lock:
            if self.task or self.buttons[work].disabled:
                return
            order: dict[str, Any] = {"work": work, "text": self.reading.text, "name": self.name}
            order["warnings"] = self.reading.warnings
            self._trouble, self._progress = "", tag("label", tag("progress"), " Starting")
            self.task = self._start_task(order, self._hear)
            self._show()

    def _hear(self, task: Task, news: dict[str, Any]) -> None:
        with self._lock:
            of = {"of": (task.order["text"], task.order["name"])}
            if "stage" in news:
                sizes = {"value": str(news["done"]), "max": str(news["expected"])}
                bar = tag("progress", **sizes if news["expected"] else {})
                self._progress = tag("label", bar, f" {news['stage']}")
            elif "verdict" in news:
                self._result = news | of
            elif "more" in news:
                self._result["more"] += news["more"]
            elif "link" in news:
                self._paper = news | of
            elif "error" in news:
                self._trouble = f"{WORKS[task.order['work']]}: {news['error']}"
            else:
                self.task, self._progress = None, ""
            self._show()

    def _is_stale(self, made: dict[str, Any]) -> bool:
        return bool(made) and made["of"] != (self.reading.text, self.name)

    def _verdict(self) -> str:
        result, stale, said = self._result, self._is_stale(self._result), []
        for trouble in filter(None, (self.reading.mistake, self._trouble)):
            said.append(views.problem(trouble))
        if result:
            look, lead, text = (
                "gb-passes" if result["passes"] else "gb-fails",
                "",
                result["verdict"],
            )
            if stale:
                look, lead = "gb-stale", STALE
            elif "steel" in result:  # the form still has other steel, which may fail
                look, lead, text = "gb-offer", OFFER, f"{result['offer']}. {text}"
            said.append(tag("p", tag("b", lead), text, role="status", **{"class": look}))
        return "".join(said) or tag("p", "Edit the beam, and then check it or design its steel.")

    def _links(self) -> str:
        text, links = self.reading.text, []
        if text:
            name = f"{Path(self.name).stem}.yml"
            links.append(views.download("Download the case", name, text.encode()))
        if self._paper:
            stale = self._is_stale(self._paper)
            links.append(tag("span", "The PDF is stale.") if stale else Html(self._paper["link"]))
        return "".join(links)

    def _show(self) -> None:
        stale = self._is_stale(self._result)
        for work, button in self.buttons.items():
            lacks_steel = self.reading.mistake and work != "design"
            button.disabled = bool(self.task or self.reading.case is None or lacks_steel)
        shown(self.stop, self.task is not None)
        shown(self.use, "steel" in self._result and not stale)
        self.progress.value, self.links.value = self._progress, self._links()
        self.verdict.value = self._verdict()
        self.details.value = self._result.get("more", "")
        (self.details.add_class if stale else self.details.remove_class)("gb-stale")
