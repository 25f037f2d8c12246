"""Where groundbeam's three packages are, for whatever must know all of its code."""

from pathlib import Path

import groundbeam
import groundbeam_footing
import groundbeam_tools

FOLDERS = {
    package.__name__: Path(package.__path__[0])
    for package in (groundbeam, groundbeam_footing, groundbeam_tools)
}
