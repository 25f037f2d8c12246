"""What nbval does not check: that there are outputs to check, and that other inputs work."""

import ast
import json
import re

import pytest

from groundbeam._forwarding import MOVED_MODULES
from groundbeam.resources import DATA, DOCS
from groundbeam_tools import notebooks
from groundbeam_tools.cli.refresh import headline
from groundbeam_tools.running.jobs import Job
from groundbeam_tools.running.pool import run_all
from groundbeam_tools.sweeps.grid import runs_of
from paper_notebooks import PAPERS

SHIPPED = {path.stem: path for path in notebooks.shipped()}
OTHERS = {
    "00_primer": {"span_m": 3, "force_cov": 0.1, "correlation_length_m": 5, "seed": 3},
    "01_shear_capacity": {"concrete": "B45", "width_m": 0.4, "gamma_bt": 1.5, "shear_kn": 150},
    "02_shear_failure": {"concrete": "B10", "soil": "soft-clay", "columns": 2, "force_cov": 0},
    "03_stiffness_and_cracking": {"control": "tensile", "soil": "moraine", "force_kn": 300},
    "04_half_plane": {"concrete": "B60", "soil": "clay", "columns": 1},
    "05_possibility_design": {"measurements": "synthetic-steel", "catalogue": "gost", "span_m": 9},
    "06_whole_beam": {"case": "wall", "seed": 1},
    "07_your_beam": {"model_error": "jcss"},
    "08_site_data": {"trend": "linear"},
    "09_which_ground": {"layer_m": 8, "soil_cov": 0},
    "10_what_the_code_buys": {"action": "snow", "soil": "clay", "neighbours": False},
}


def code_cells(executed):
    return [cell for cell in json.loads(executed)["cells"] if cell["cell_type"] == "code"]


def printed_answers(executed):
    cells = [cell for cell in code_cells(executed) if notebooks.has_tag(cell, notebooks.ANSWER)]
    return [output["data"]["text/markdown"] for cell in cells for output in cell["outputs"]]


def verdicts(executed):
    outputs = [
        output.get("data", {}) for cell in code_cells(executed) for output in cell["outputs"]
    ]
    texts = ["".join(data.get("text/markdown", "")) for data in outputs]
    return [
        text for text in texts if re.match(r".*(printed \| recomputed|as printed|reading \|)", text)
    ]


@pytest.mark.parametrize("name", SHIPPED)
def test_a_notebook_is_stored_with_the_outputs_of_one_clean_run(name):
    stored = SHIPPED[name].read_text("utf-8")
    cells = code_cells(stored)
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert ["parameters" in c["metadata"].get("tags", ()) for c in cells].count(True) == 1
    kinds = {output["output_type"] for cell in cells for output in cell["outputs"]}
    assert kinds == {"display_data", "execute_result"} and notebooks.results(stored)
    assert stored.count('"image/png": "') == len(re.findall(r"\*Figure \d+\. ", stored))
    assert stored == notebooks.tidied(stored) == notebooks.without_frames(stored)
    assert len(stored) < 300_000


def test_the_front_figure_is_the_notebooks():
    stored = SHIPPED["06_whole_beam"].read_text("utf-8")
    assert headline(stored) == (DOCS / "shortcuts.png").read_bytes()


def test_other_parameters_change_the_results_and_not_the_verdicts_or_the_answers():
    jobs = ((k, Job(notebooks.Notebook.read(p).json, OTHERS[k])) for k, p in SHIPPED.items())
    for name, outcome in run_all(jobs, 2):
        stored = SHIPPED[name].read_text("utf-8")
        assert outcome.status == "ok", f"{name}: {outcome.cause}"
        assert '"stderr"' not in outcome.notebook, name
        assert notebooks.results(outcome.notebook) != notebooks.results(stored)
        assert verdicts(outcome.notebook) == verdicts(stored)
        assert printed_answers(outcome.notebook) == printed_answers(stored)


@pytest.mark.parametrize("name", PAPERS)
def test_each_paper_has_a_ready_sweep(name):
    notebook = notebooks.Notebook.read(SHIPPED[name])
    assert len(runs_of(notebook, [], DATA / "sweeps" / f"{name}.csv")) >= 12


def sources(name):
    return ["".join(cell["source"]) for cell in code_cells(SHIPPED[name].read_text("utf-8"))]


def imported_names(name):
    names = []
    for node in ast.walk(ast.parse("\n".join(sources(name)))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return names


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_imports_its_own_module_and_no_old_one(name):
    names = imported_names(name)
    assert f"groundbeam.papers.{name[3:]}" in names
    old_modules = tuple(f"groundbeam.{old}." for old in MOVED_MODULES)
    assert [name for name in names if f"{name}.".startswith(old_modules)] == []


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_shows_its_formulas_code_in_lines_that_fit_the_pdf(name):
    cells = code_cells(SHIPPED[name].read_text("utf-8"))
    listings = [c for c in cells if "".join(c["source"]).startswith("show.code(")]
    assert len(listings) >= 4
    for cell in listings:
        first, *lines, _ = cell["outputs"][0]["data"]["text/markdown"]
        assert first == "```python\n"
        assert max(len(line.rstrip()) for line in lines) <= 88, cell["source"]
