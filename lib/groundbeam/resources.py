"""Where the shipped data, docs and notebooks are, in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
DATA = ROOT / "data"
DOCS = ROOT / "docs"
NOTEBOOKS = ROOT / "notebooks"
TOOLS = NOTEBOOKS / "tools"


def visible(folder: Path, pattern: str = "*") -> list[Path]:
    """The files that match, without what JupyterLab, Finder, Explorer and Office leave about."""
    return sorted(
        path
        for path in folder.glob(pattern)
        if path.is_file()
        and not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        and path.name.lower() not in ("thumbs.db", "desktop.ini")
    )


def file_or_example(name: str, kind: str) -> Path:
    """A file by its path, or an example in `data/kind` by a name such as `strip-footing`."""
    pattern = "*.yml" if kind == "cases" else "*"
    examples = {path.stem: path for path in visible(DATA / kind, pattern)}
    return examples[name] if name in examples and not Path(name).is_file() else Path(name)
