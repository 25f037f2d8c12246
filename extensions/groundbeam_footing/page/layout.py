"""The page: a form on the left, and on the right the beam as it stands and its verdict."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ipywidgets as w

from groundbeam.errors import InputError
from groundbeam.resources import DATA, file_or_example, visible
from groundbeam.simulation.build import model_of
from groundbeam_footing.case.load_table.offer import OFFER
from groundbeam_footing.case.yaml_file import read_document
from groundbeam_footing.check import require_checkable
from groundbeam_footing.display.html_page import Html, tag
from groundbeam_footing.page import views
from groundbeam_footing.page.background import LatestOnlyWorker, StartTask
from groundbeam_footing.page.fields import Remark
from groundbeam_footing.page.form import Form, FormState
from groundbeam_footing.page.opening import Draft, editable, uploaded
from groundbeam_footing.page.outcome import Outcome
from groundbeam_footing.page.widgets import box, set_class

STYLE = Path(__file__).with_name("page.css")


def _example_title(path: Path) -> str:
    return f"example: {path.stem}"


class Page:
    def __init__(self, case: str | os.PathLike[str], start_task: StartTask) -> None:
        # The kernel's thread, the painter's and a task's all change widgets.
        self.lock = threading.RLock()
        self.painter = LatestOnlyWorker(self._paint)
        self._is_ignoring_changes = False
        # Both are keyed by a case's title in the list of cases.
        self.examples = {_example_title(path): path for path in visible(DATA / "cases", "*.yml")}
        self.forms: dict[str, Form] = {}

        self.cases = w.Dropdown(options=list(self.examples), value=None, description="Case")
        self.cases.observe(lambda _: self._show_chosen_case(), "value")
        self.upload = w.FileUpload(
            description="Upload", accept=".yml,.yaml,.csv,.tsv,.txt,.xlsx", multiple=True
        )
        self.upload.observe(lambda _: self._on_upload(), "value")
        self.outcome = Outcome(self.lock, self._put_steel_in_form, start_task)
        self.notice = Remark()
        self.form_pane = box("gb-left")
        self.drawing = w.HTML()
        self.totals = w.HTML()
        self.means = w.HTML()
        self.figures = box("gb-stack", self.drawing, self.totals, self.means)
        self.figures.add_class("gb-figures")
        self.box = self._lay_out()

        path = file_or_example(os.fspath(case), "cases")
        if path in self.examples.values():
            self.cases.value = _example_title(path)
        else:
            self._add_case(path.name, editable(read_document(path)))

    def _lay_out(self) -> Any:
        style = w.HTML(tag("style", Html(STYLE.read_text("utf-8"))))
        title = w.HTML("<h1>groundbeam</h1>")
        show_all = w.Checkbox(description="Show every key", indent=False)
        show_all.observe(lambda _: set_class(self.box, "gb-all", show_all.value), "value")
        toolbar = box("gb-bar", title, self.cases, self.upload, show_all, self.outcome.toolbar)
        head = box("gb-head", toolbar, self.notice.widget, self.outcome.status_line)
        results_pane = box("gb-right", self.figures, self.outcome.details)
        return box("gb-page", style, head, box("gb-panes", self.form_pane, results_pane))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self.box)

    @property
    def form(self) -> Form:
        return self.forms[self.cases.value]

    @contextmanager
    def _ignoring_changes(self) -> Iterator[None]:
        """Change several widgets without the page reacting to each of them."""
        self._is_ignoring_changes = True
        try:
            yield
        finally:
            self._is_ignoring_changes = False

    def _show_notice(self, mistake: str = "", hint: str = "") -> None:
        self.notice.mistake = mistake
        self.notice.hint = hint
        self.notice.show()

    def _clear_last_case(self) -> None:
        """A form takes a moment to build, and meanwhile the last case must not pass for it."""
        with self.lock:
            self.outcome.update(FormState(), "")
            self.drawing.value = self.totals.value = self.means.value = ""
            self._show_notice(hint="Opening the case")

    def _add_case(self, name: str, draft: Draft) -> None:
        """Open a case under a title of its own, so that no edits to another case are lost."""
        title = f"{name} ({len(self.forms) + 1})" if name in self.forms else name
        self._clear_last_case()
        self.forms[title] = Form(draft, name, self._on_edit)
        with self._ignoring_changes():
            self.cases.options = [*self.cases.options, title]
            self.cases.value = title
        self._show_chosen_case()

    def _show_chosen_case(self) -> None:
        if self._is_ignoring_changes:
            return
        self._clear_last_case()
        title = self.cases.value
        if title not in self.forms:
            path = self.examples[title]
            self.forms[title] = Form(editable(read_document(path)), path.name, self._on_edit)
        self.form_pane.children = [self.form.box]
        self._on_edit()

    def _on_upload(self) -> None:
        files = {file["name"]: bytes(file["content"]) for file in self.upload.value}
        if not files:
            return
        self.upload.value = ()  # so that the same file can come again
        try:
            actions = self.form.actions.read(place=(), places={})
            upload = uploaded(files, actions, self.form.loads.block_for)
        except InputError as error:
            self._refuse_upload(error, is_one_file=len(files) == 1)
            return
        if upload.name:
            self._add_case(upload.name, upload.draft)
        else:
            with self._ignoring_changes():
                self.form.loads.fill(upload.draft)
            self._on_edit()
        self._show_notice(hint=upload.notice)

    def _refuse_upload(self, error: InputError, *, is_one_file: bool) -> None:
        """If the refusal of a lone table offers a `loads` block, put that block in the form."""
        cause, _, offered_block = str(error).partition(OFFER)
        if is_one_file and offered_block:
            self.form.loads.show_block(offered_block.strip())
            advice = "Check and fill in the block under Loads, and then upload the table again."
            self._show_notice(mistake=cause + advice)
        else:
            self._show_notice(mistake=str(error))

    def _put_steel_in_form(self, steel: dict[str, str]) -> None:
        with self._ignoring_changes():
            for name, text in steel.items():
                self.form.blocks["section"].fields[name].input.value = text
        self._on_edit()

    def _on_edit(self) -> None:
        if self._is_ignoring_changes:
            return
        with self.lock:
            state = self.form.read()
            self._show_notice()
            self.outcome.update(state, self.form.file_name)
            set_class(self.figures, "gb-stale", state.case is None)
            if state.case:
                self.totals.value = views.load_totals(state.case.beam)
                self.painter.submit(state)

    def _paint(self, state: FormState) -> None:
        """Draw the beam, and show at once what a check would refuse. This runs in the painter."""
        assert state.case
        beam = state.case.beam
        figures = None
        refusal = None
        try:
            drawing = views.drawing(beam)
            # A linear model changes no refusal, so one serves for both.
            model = model_of(beam, linear=True)
            figures = drawing, views.means(beam, model)
            require_checkable(beam, state.case.limits, model)
        except InputError as error:
            refusal = error
        except Exception as error:  # the last figures must not pass for this beam's
            figures = Html(), views.problem(f"There is no figure: {error}.")
        with self.lock:
            if state is not self.outcome.state:  # the form has changed meanwhile
                return
            if figures:
                self.drawing.value, self.means.value = figures
            if refusal:
                refused = FormState(state.text, case=None, mistake=self.form.show_error(refusal))
                self.outcome.update(refused, self.form.file_name)
                set_class(self.figures, "gb-stale", figures is None)
