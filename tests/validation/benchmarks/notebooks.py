"""Each notebook's computing time, against a bare kernel that only makes its imports."""

import time

import numpy as np

from groundbeam_tools.notebooks import Notebook, shipped, skip_slow_import
from validation.benchmarks.measure import note, verdict

IMPORTS = "import numpy, scipy.linalg, scipy.special, matplotlib.pyplot"


def start_and_work(sources: list[str]) -> tuple[float, float]:
    """The seconds to start a kernel and make the imports, and then those to run the cells."""
    from jupyter_client.manager import start_new_kernel

    start = time.perf_counter()
    manager, client = start_new_kernel(extra_arguments=["--IPKernelApp.log_level=ERROR"])
    try:
        client.execute_interactive(IMPORTS)
        ready = time.perf_counter()
        for source in sources:
            reply = client.execute_interactive(
                source, allow_stdin=False, output_hook=lambda _: None
            )
            assert reply["content"]["status"] == "ok", reply["content"]
        return ready - start, time.perf_counter() - ready
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def main() -> None:
    skip_slow_import()
    for path in shipped():
        cells = Notebook.read(path).cells
        sources = [cell["source"] for cell in cells if cell["cell_type"] == "code"]
        start, work = np.median([start_and_work(sources) for _ in range(3)], axis=0)
        verdict(f"{path.stem}, in kernel starts", work / start, most=5)
        note(f"{work:.2f} s against {start:.2f} s")
