"""Checking that an optional extra, such as `groundbeam[class]`, is installed."""

from importlib.util import find_spec

from groundbeam.errors import InputError


def require(module: str, extra: str, purpose: str) -> None:
    """Raise an InputError that says how to install `extra`, if `module` is missing."""
    if find_spec(module) is None:
        raise InputError(
            f"{purpose} needs {module}, from the extra `{extra}`. In groundbeam's source folder "
            f'run: pip install ".[{extra}]" (or, from a wheel: pip install "WHEEL[{extra}]")'
        )
