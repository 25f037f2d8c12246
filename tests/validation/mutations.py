"""Change one coefficient behind each notebook, in a copy, and show that nbval then fails."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[2]
MUTATIONS = {
    "00": ("lib/groundbeam/probability/fields.py", "decay / (2 * np.pi)", "decay / (2.1 * np.pi)"),
    "01": ("lib/groundbeam/mechanics/shear.py", "PHI_SW = 0.75", "PHI_SW = 0.76"),
    "02": (
        "lib/groundbeam/probability/fields.py",
        "return 2 * field.variance",
        "return 2.1 * field.variance",
    ),
    "03": ("lib/groundbeam/mechanics/section.py", "(h / 2 + x / 6)", "(h / 2 + x / 5)"),
    "04": (
        "lib/groundbeam/mechanics/half_plane.py",
        "2 * (1 + mu) * shear",
        "2.5 * (1 + mu) * shear",
    ),
    "05": ("lib/groundbeam/mechanics/steel.py", "5 / 48", "5 / 47"),
    "06": (
        "lib/groundbeam/mechanics/section.py",
        "REDUCED_STRAIN = 0.0015",
        "REDUCED_STRAIN = 0.002",
    ),
    "07": (
        "lib/groundbeam/mechanics/section.py",
        "section.depth_m - x / 2",
        "section.depth_m - x / 3",
    ),
    "08": (
        "extensions/groundbeam_footing/site_data/fitting.py",
        "draws.variance / 2",
        "draws.variance / 3",
    ),
    "09": (
        "extensions/groundbeam_footing/model/elastic_layer.py",
        "/ (1 + stratum.poisson)",
        "/ (1.1 + stratum.poisson)",
    ),
    "10": (
        "extensions/groundbeam_footing/codes/sp/combinations.py",
        "FURTHER = 1.0,",
        "FURTHER = 0.95,",
    ),
}


def without_listings(number, folder):
    """A listing would show the changed line itself, and it is a number that must change."""
    (path,) = ROOT.glob(f"notebooks/{number}_*.ipynb")
    notebook = json.loads(path.read_text("utf-8"))
    cells = notebook["cells"]
    notebook["cells"] = [c for c in cells if not "".join(c["source"]).startswith("show.code(")]
    copy = Path(folder, path.name)
    copy.write_text(json.dumps(notebook), "utf-8")
    return copy


def nbval_passes(number, file, old, new):
    with TemporaryDirectory() as scratch:
        for part in ("lib", "extensions", "data"):
            shutil.copytree(ROOT / part, Path(scratch, part), ignore=lambda *_: ["__pycache__"])
        path = Path(scratch, file)
        assert old in path.read_text("utf-8"), f"{file} no longer has {old}"
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x"]
        done = subprocess.run(
            [*nbval, without_listings(number, scratch)],
            env=os.environ
            | {
                "PYTHONPATH": os.pathsep.join(f"{scratch}/{part}" for part in ("lib", "extensions"))
            },
            capture_output=True,
            text=True,
            timeout=600,
        )
    assert done.returncode == 0 or "Cell outputs differ" in done.stdout, done.stdout
    return done.returncode == 0


if __name__ == "__main__":
    file, old, _ = MUTATIONS["01"]
    assert nbval_passes("01", file, old, old), "nbval fails even with no change"
    missed = False
    for number, mutation in MUTATIONS.items():
        passes = nbval_passes(number, *mutation)
        missed |= passes
        print(f"{number}: {mutation[1]} -> {mutation[2]}: nbval {'PASSES' if passes else 'fails'}")
    sys.exit(missed)
