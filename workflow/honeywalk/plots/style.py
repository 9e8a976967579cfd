"""The look that every figure shares. The colours are Okabe and Ito's, safe for colour-blind readers."""

import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, GREY, PALE = "#56B4E9", "#CC79A7", "#666666", "#CCCCCC"
SERIES = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, "black")
ROLE_COLOURS = {"scout": BLUE, "recruit": ORANGE}
PHASE_COLOURS = {"exploration": SKY, "exploitation": ORANGE, "relaxation": GREEN}
ROLE_LINES = {"scout": "-", "recruit": "--"}

# A journal's two-column width, in inches.
WIDTH = 7.1
DPI = 200
_FOOTNOTE_LINE = 0.14
_FOOTNOTE_LETTERS_PER_INCH = 18

_SETTINGS: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color={list(SERIES)})",
    "image.cmap": "cividis",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    # An experiment's name is text, even with a $ in it. Pass parse_math=True for a formula.
    "text.parse_math": False,
}


@contextmanager
def figure(
    paths: Iterable[str | Path],
    height: float,
    width: float = WIDTH,
    footnote: str = "",
    for_print: bool = True,
) -> Iterator[Figure]:
    """A figure to draw on, saved to each of `paths` afterwards. `footnote` says what is assumed.

    A PDF `for_print` embeds a TrueType font, as journals ask. That takes longer than drawing a small figure.
    """
    lines = textwrap.wrap(footnote, int(width * _FOOTNOTE_LETTERS_PER_INCH))
    margin = _FOOTNOTE_LINE * len(lines)
    with mpl.rc_context(_SETTINGS | {"pdf.fonttype": 42 if for_print else 3}):
        page = Figure(figsize=(width, height + margin), dpi=DPI)
        share = margin / (height + margin)
        page.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        yield page
        page.text(0.01, 0.03 / (height + margin), "\n".join(lines), fontsize=7, color=GREY, va="bottom")
        # The layout is worked out once, not once for each format.
        engine: Any = page.get_layout_engine()
        engine.execute(page)
        page.set_layout_engine(None)
        for path in map(Path, paths):
            # Without a date, the same numbers give the same file.
            page.savefig(path, metadata={"CreationDate": None} if path.suffix == ".pdf" else None)


def say_empty(page: Figure, reason: str) -> None:
    page.subplots().set_axis_off()  # The layout warns of a page with no axes.
    page.text(0.5, 0.5, textwrap.fill(reason, 80), ha="center", va="center", color=GREY)
