"""Which design code a beam is checked to."""

from groundbeam.mechanics.beam import Beam
from groundbeam_footing.codes.interface import DesignCode
from groundbeam_footing.codes.sp.code import SP

DEFAULT_CODE: DesignCode = SP()


def code_for(beam: Beam) -> DesignCode:
    """The code that applies to this beam. There is only one to choose from."""
    return DEFAULT_CODE
