"""A figure drawn beforehand at each position of its sliders, for a page that has no kernel."""

from typing import TypedDict


class Control(TypedDict):
    """A slider, with its values as text."""

    label: str
    values: list[str]
    start: int
    """The index of the value at which the still figure is drawn."""


class Frame(TypedDict):
    svg: str
    """Empty where the sliders' values are impossible."""
    text: str
    """The figure's titles, which state its result, or else why there is no figure."""


class Frames(TypedDict):
    controls: list[Control]
    frames: list[Frame]
    """One for each combination of values. The last slider's value changes fastest."""
