import IPython.display
import pytest

from groundbeam.display import FRAMES_TYPE, FRAMES_VARIABLE, plots, sliders
from groundbeam.errors import InputError


@pytest.fixture
def frames_of(monkeypatch):
    """Run a panel as the report does, and return its frames."""
    shown = []
    monkeypatch.setenv(FRAMES_VARIABLE, "1")
    monkeypatch.setattr(IPython.display, "display", lambda data, raw: shown.append(data))
    monkeypatch.setattr(plots, "_display", plots.plt.close)

    def run(draw, *controls):
        sliders.panel(draw, *controls)
        return shown[-1][FRAMES_TYPE] if shown else None

    return run


def titled(*values):
    if 0 in values:
        raise InputError("zero is impossible")
    plots.grid().set_title(" ".join(map(str, values)))
    plots.show()


def test_the_frames_follow_the_sliders_and_an_impossible_one_says_why(frames_of):
    names, numbers = sliders.Slider("a", "B7", ["B9", "B10"]), sliders.Slider("b", 2, [12000, 0])
    result = frames_of(titled, names, numbers)
    assert result["controls"] == [
        {"label": "a", "values": ["B9", "B10", "B7"], "start": 2},
        {"label": "b", "values": ["0", "2", "12000"], "start": 1},
    ]
    texts = [frame["text"] for frame in result["frames"]]
    assert texts[:5] == ["zero is impossible", "B9 2", "B9 12000", "zero is impossible", "B10 2"]
    assert ["<svg" in frame["svg"] for frame in result["frames"]] == [False, True, True] * 3


def test_long_sliders_are_thinned_but_keep_their_start(frames_of, monkeypatch):
    monkeypatch.setattr(sliders, "MOST_FRAMES", 9)
    result = frames_of(titled, sliders.around("a", 1.234), sliders.around("b", 10, 0.9, 9))
    assert [control["values"] for control in result["controls"]] == [
        ["0.62", "1.234", "2.5"],
        ["10", "28", "90"],
    ]
    assert len(result["frames"]) == 9


def test_a_users_own_drawing_stays_a_single_still_figure(frames_of, capsys):
    def draw(value):
        print(1 / value)
        plots.plt.figure()

    before = len(plots.plt.get_fignums())
    assert frames_of(draw, sliders.Slider("a", 2, [0, 1, 2])) is None
    assert capsys.readouterr().out == "0.5\n" and len(plots.plt.get_fignums()) == before + 1
    plots.plt.close()


def test_a_frame_makes_room_for_its_legend_as_the_still_figure_does(monkeypatch):
    def draw():
        ax = plots.grid()
        ax.plot([0, 1], label="a line")
        ax.set_title("A title")
        plots.show()

    shown = []
    monkeypatch.setattr(plots, "_display", shown.append)
    draw()
    still, frame = shown[0], plots.offscreen_figure(draw)
    plots.plt.close(still)
    assert frame.axes[0].get_position().bounds == still.axes[0].get_position().bounds


def test_no_frames_are_drawn_unless_the_report_asks():
    drawn = []
    sliders.panel(drawn.append, sliders.Slider("a", 2, [1, 2, 3]))
    assert drawn == [2]
