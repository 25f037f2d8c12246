"""Timing, and the verdict on a target."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The median time of each. They take turns, so a busy spell slows them all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def peak_mb(code: str) -> float:
    """The peak memory of a new Python that runs `code`.

    It is Linux's own high-water mark, which unlike getrusage starts afresh in a new program.
    """
    report = "print(*(line for line in open('/proc/self/status') if 'VmHWM' in line))"
    output = subprocess.check_output([sys.executable, "-c", f"{code}\n{report}"])
    *_, kilobytes, _unit = output.split()
    return int(kilobytes) / 1024


def script(name: str, *arguments: object, folder: Path | None = None) -> None:
    """Run one of this environment's commands, which may call the others."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [name, *map(str, arguments)]
    environment = os.environ | {"PATH": path}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{name} failed: {done.stderr[-2000:]}")


def note(text: str) -> None:
    print(f"   {text}", flush=True)


def verdict(what: str, value: float, least: float = 0, most: float | None = None) -> None:
    met = value >= least if most is None else value <= most
    target = f"at least {least:g}" if most is None else f"at most {most:g}"
    shown = f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    print(f"{what}: {shown} ({target}: {'met' if met else 'MISSED'})", flush=True)
