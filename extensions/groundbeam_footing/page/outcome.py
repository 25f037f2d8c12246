"""The buttons that start tasks, and their results, which go stale once the case changes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets as w

from groundbeam_footing.display.html_page import Html, tag
from groundbeam_footing.page import views
from groundbeam_footing.page.background import Message, StartTask, Task
from groundbeam_footing.page.form import FormState
from groundbeam_footing.page.widgets import box, set_class

STALE = "Stale: the case has changed since. "
OFFERED = "Offered, and not yet in the form: "
BUTTON_LABELS = {"check": "Check", "design": "Design", "calculation": "Make the PDF"}


class _CaseFile(NamedTuple):
    """The case that a result belongs to."""

    text: str
    name: str


@dataclass
class _Result:
    """The result of a check or of a design."""

    case_file: _CaseFile
    verdict: str
    passes: bool
    details_html: str
    steel: dict[str, str] | None
    """The section's keys that a design offers, until they are put in the form."""
    steel_in_words: str


class _Calculation(NamedTuple):
    case_file: _CaseFile
    link_html: str


def _set_visible(button: Any, is_visible: bool) -> None:
    button.layout.display = None if is_visible else "none"


def _progress_bar(message: Message) -> Html:
    if message["expected"]:
        bar = tag("progress", value=str(message["done"]), max=str(message["expected"]))
    else:
        bar = tag("progress")
    return tag("label", bar, f" {message['stage']}")


class Outcome:
    def __init__(
        self,
        lock: threading.RLock,
        put_steel_in_form: Callable[[dict[str, str]], None],
        start_task: StartTask,
    ) -> None:
        self._lock = lock
        self._put_steel_in_form = put_steel_in_form
        self._start_task = start_task
        self.task: Task | None = None
        self.state = FormState()
        self._file_name = ""
        self._result: _Result | None = None
        self._calculation: _Calculation | None = None
        self._task_error = ""
        self._progress_html = ""

        self.buttons = {work: w.Button(description=text) for work, text in BUTTON_LABELS.items()}
        for work, button in self.buttons.items():
            button.on_click(lambda _, work=work: self._start(work))
        self.buttons["check"].button_style = "primary"
        self.stop_button = w.Button(description="Stop")
        self.stop_button.on_click(lambda _: self._stop())
        self.use_button = w.Button(description="Use this steel")
        self.use_button.on_click(lambda _: self._use_steel())
        self.links = w.HTML().add_class("gb-links")
        self.progress = w.HTML()
        self.verdict = w.HTML().add_class("gb-verdict")
        self.details = w.HTML().add_class("gb-details")
        self.status_line = box("gb-line", self.verdict, self.progress)
        self.toolbar = box(
            "gb-bar", *self.buttons.values(), self.use_button, self.stop_button, self.links
        )

    def update(self, state: FormState, file_name: str) -> None:
        """Take note of what the form now holds."""
        self.state = state
        self._file_name = file_name
        self._task_error = ""
        self._show()

    @property
    def _case_file(self) -> _CaseFile:
        return _CaseFile(self.state.text, self._file_name)

    def _is_stale(self, result: _Result | _Calculation | None) -> bool:
        return result is not None and result.case_file != self._case_file

    def _offered_steel(self) -> dict[str, str] | None:
        if self._result is None or self._is_stale(self._result):
            return None
        return self._result.steel

    def _use_steel(self) -> None:
        with self._lock:
            steel = self._offered_steel()
            if self._result is None or steel is None:
                return
            self._result.steel = None
            self._put_steel_in_form(steel)
            # The design's own check is now that of the beam in the form.
            self._result.case_file = self._case_file
            self._show()

    def _start(self, work: str) -> None:
        with self._lock:
            if self.task or self.buttons[work].disabled:
                return
            order = {
                "work": work,
                "text": self.state.text,
                "name": self._file_name,
                "warnings": self.state.warnings,
            }
            self._task_error = ""
            self._progress_html = tag("label", tag("progress"), " Starting")
            self.task = self._start_task(order, self._on_message)
            self._show()

    def _stop(self) -> None:
        if task := self.task:
            task.stop()

    def _on_message(self, task: Task, message: Message) -> None:
        with self._lock:
            case_file = _CaseFile(task.order["text"], task.order["name"])
            if "stage" in message:
                self._progress_html = _progress_bar(message)
            elif "verdict" in message:
                self._result = _Result(
                    case_file,
                    verdict=message["verdict"],
                    passes=message["passes"],
                    details_html=message["more"],
                    steel=message.get("steel"),
                    steel_in_words=message.get("offer", ""),
                )
            elif "more" in message:
                assert self._result  # more details only ever follow a verdict
                self._result.details_html += message["more"]
            elif "link" in message:
                self._calculation = _Calculation(case_file, message["link"])
            elif "error" in message:
                self._task_error = f"{BUTTON_LABELS[task.order['work']]}: {message['error']}"
            else:  # the task has ended
                self.task = None
                self._progress_html = ""
            self._show()

    def _result_html(self, result: _Result) -> Html:
        text = result.verdict
        if self._is_stale(result):
            css_class = "gb-stale"
            lead = STALE
        elif result.steel is not None:  # the form still has other steel, which may fail
            css_class = "gb-offer"
            lead = OFFERED
            text = f"{result.steel_in_words}. {text}"
        else:
            css_class = "gb-passes" if result.passes else "gb-fails"
            lead = ""
        return tag("p", tag("b", lead), text, role="status", **{"class": css_class})

    def _verdict_html(self) -> str:
        problems = (self.state.mistake, self._task_error)
        paragraphs = [views.problem(text) for text in problems if text]
        if self._result:
            paragraphs.append(self._result_html(self._result))
        if not paragraphs:
            return tag("p", "Edit the beam, and then check it or design its steel.")
        return "".join(paragraphs)

    def _links_html(self) -> str:
        links: list[str] = []
        if self.state.text:
            name = f"{Path(self._file_name).stem}.yml"
            links.append(views.download("Download the case", name, self.state.text.encode()))
        if self._is_stale(self._calculation):
            links.append(tag("span", "The PDF is stale."))
        elif self._calculation:
            links.append(self._calculation.link_html)
        return "".join(links)

    def _can_start(self, work: str) -> bool:
        if self.task or self.state.case is None:
            return False
        # The only mistake that leaves a case is missing steel, which a design does not need.
        return work == "design" or not self.state.mistake

    def _show(self) -> None:
        for work, button in self.buttons.items():
            button.disabled = not self._can_start(work)
        _set_visible(self.stop_button, self.task is not None)
        _set_visible(self.use_button, self._offered_steel() is not None)
        self.progress.value = self._progress_html
        self.links.value = self._links_html()
        self.verdict.value = self._verdict_html()
        self.details.value = self._result.details_html if self._result else ""
        set_class(self.details, "gb-stale", self._is_stale(self._result))
