"""Where the shipped data, docs and notebooks are, in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
DATA = ROOT / "data"
DOCS = ROOT / "docs"
NOTEBOOKS = ROOT / "notebooks"


def file_or_example(name: str, kind: str) -> Path:
    """A file by its path, or an example in `data/kind` by a name such as `strip-footing`."""
    examples = {path.stem: path for path in (DATA / kind).iterdir()}
    return examples[name] if name in examples and not Path(name).is_file() else Path(name)
