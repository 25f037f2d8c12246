"""The page: a form on the left, and on the right the beam as it stands and its verdict."""

import os
import threading
from pathlib import Path
from typing import Any

import ipywidgets as w

from groundbeam.errors import InputError
from groundbeam.resources import DATA, file_or_example, visible
from groundbeam_footing.case.load_table.offer import OFFER
from groundbeam_footing.case.yaml_file import read_document
from groundbeam_footing.check import require_checkable
from groundbeam_footing.display.html_page import Html, tag
from groundbeam_footing.page import views
from groundbeam_footing.page.background import Latest, StartTask
from groundbeam_footing.page.fields import Remark, box
from groundbeam_footing.page.form import Form, Reading
from groundbeam_footing.page.opening import Draft, editable, uploaded
from groundbeam_footing.page.outcome import Outcome

STYLE = Path(__file__).with_name("page.css")


class Page:
    def __init__(self, case: str | os.PathLike[str], start_task: StartTask) -> None:
        # The kernel's thread, the painter's and a task's all change widgets.
        self.lock, self.painter, self._quiet = threading.RLock(), Latest(self._paint), False
        self.outcome, self.notice = Outcome(self.lock, self.use, start_task), Remark()
        self.examples = {f"example: {path.stem}": path for path in visible(DATA / "cases", "*.yml")}
        self.forms: dict[str, Form] = {}
        self.cases = w.Dropdown(options=list(self.examples), value=None, description="Case")
        self.upload = w.FileUpload(
            description="Upload", accept=".yml,.yaml,.csv,.tsv,.txt,.xlsx", multiple=True
        )
        rare = w.Checkbox(description="Show every key", indent=False)
        self.left, self.drawing, self.means = box("gb-left"), w.HTML(), w.HTML()
        self.totals = w.HTML()
        self.figures = box("gb-stack", self.drawing, self.totals, self.means).add_class(
            "gb-figures"
        )
        outcome, style = self.outcome, w.HTML(tag("style", Html(STYLE.read_text("utf-8"))))
        bar = box(
            "gb-bar", w.HTML("<h1>groundbeam</h1>"), self.cases, self.upload, rare, outcome.bar
        )
        head = box("gb-head", bar, self.notice.widget, outcome.line)
        panes = box("gb-panes", self.left, box("gb-right", self.figures, outcome.details))
        self.box = box("gb-page", style, head, panes)
        rare.observe(lambda _: self._mark(self.box, "gb-all", rare.value), "value")
        self.cases.observe(lambda _: self._switch(), "value")
        self.upload.observe(lambda _: self._take_upload(), "value")
        if (path := file_or_example(os.fspath(case), "cases")) in self.examples.values():
            self.cases.value = f"example: {path.stem}"
        else:
            self._add(path.name, editable(read_document(path)))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self.box)

    @property
    def form(self) -> Form:
        return self.forms[self.cases.value]

    @staticmethod
    def _mark(widget: Any, css: str, on: bool) -> None:
        (widget.add_class if on else widget.remove_class)(css)

    def _tell(self, mistake: str = "", hint: str = "") -> None:
        self.notice.mistake, self.notice.hint = mistake, hint
        self.notice.show()

    def _leave(self) -> None:
        """A form takes a moment to build, and nothing of the last case may pass for it then."""
        with self.lock:
            self.outcome.follow(Reading("", None, ""), "")
            self.drawing.value = self.totals.value = self.means.value = ""
            self._tell(hint="Opening the case")

    def _add(self, name: str, data: Draft) -> None:
        """Under a title of its own, so that no edits to another case are lost."""
        title = name if name not in self.forms else f"{name} ({len(self.forms) + 1})"
        self._leave()
        self.forms[title] = Form(data, name, self.edited)
        self._quiet = True
        self.cases.options = [*self.cases.options, title]
        self.cases.value, self._quiet = title, False
        self._switch()

    def _switch(self) -> None:
        if self._quiet:
            return
        self._leave()
        if (title := self.cases.value) not in self.forms:
            path = self.examples[title]
            self.forms[title] = Form(editable(read_document(path)), path.name, self.edited)
        self.left.children = [self.form.box]
        self.edited()

    def _take_upload(self) -> None:
        if not (files := {each["name"]: bytes(each["content"]) for each in self.upload.value}):
            return
        self.upload.value = ()  # so that the same file can come again
        loads = self.form.loads
        try:
            name, data, notice = uploaded(files, self.form.actions.read((), {}), loads.block_for)
        except InputError as error:
            cause, _, offer = str(error).partition(OFFER)
            if len(files) == 1 and offer:
                loads.offer(offer.strip())
                cure = "Check and fill in the block under Loads, and then upload the table again."
                return self._tell(mistake=cause + cure)
            return self._tell(mistake=str(error))
        if name:
            self._add(name, data)
        else:
            self._quiet = True
            loads.fill(data["loads"], data.account, data.block)
            self._quiet = False
            self.edited()
        return self._tell(hint=notice)

    def use(self, steel: dict[str, str]) -> None:
        self._quiet = True
        for name, text in steel.items():
            self.form.blocks["section"].fields[name].input.value = text
        self._quiet = False
        self.edited()

    def edited(self) -> None:
        if self._quiet:
            return
        with self.lock:
            reading = self.form.read()
            self._tell()
            self.outcome.follow(reading, self.form.file_name)
            self._mark(self.figures, "gb-stale", reading.case is None)
            if reading.case:
                self.totals.value = views.load_totals(reading.case.beam)
                self.painter.ask(reading)

    def _paint(self, reading: Reading) -> None:
        assert reading.case
        beam, figures, refusal = reading.case.beam, None, None
        try:
            figures = views.drawing(beam), views.means(beam)
            require_checkable(beam, reading.case.limits)
        except InputError as error:
            refusal = error
        except Exception as error:  # the last figures must not pass for this beam's
            figures = Html(), views.problem(f"There is no figure: {error}.")
        with self.lock:
            if reading is not self.outcome.reading:
                return
            if figures:
                self.drawing.value, self.means.value = figures
            if refusal:
                refused = Reading(reading.text, None, self.form.blame(refusal))
                self.outcome.follow(refused, self.form.file_name)
                self._mark(self.figures, "gb-stale", figures is None)
