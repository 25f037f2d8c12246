"""Executable papers on the reliability of foundation beams.

To read a paper's formulas, open its module in `papers`. The names in `__all__` keep working from
release to release. Each loads on first use, so a paper's notebook loads nothing that it does not
call.
"""

from typing import TYPE_CHECKING, Any

from groundbeam import _forwarding

if TYPE_CHECKING:
    from groundbeam._forwarding import *  # noqa: F403

__version__ = "0.3.0"
__all__ = _forwarding.__all__

_forwarding.install_old_module_names()


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'groundbeam' has no attribute {name!r}")
    return _forwarding.load(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
