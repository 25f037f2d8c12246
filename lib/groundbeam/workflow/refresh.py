"""Execute notebooks in place, and store them with nothing of the machine that ran them."""

import sys
from pathlib import Path

from groundbeam.workflow.notebooks import skip_slow_import

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> None:
    skip_slow_import()
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    quiet = ["--IPKernelApp.log_level=ERROR"]
    NotebookClient(
        notebook, kernel_name="python3", record_timing=False, extra_arguments=quiet
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(f"refreshing {name}")
        refresh(Path(name))
