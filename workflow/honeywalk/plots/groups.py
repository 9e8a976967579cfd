"""Each compared quantity, with a dot for every colony or experiment."""

import math
import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from honeywalk.compare.quantities import QUANTITIES, Values, unit_values, units_name
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL
from honeywalk.plots.parts import Paths, plain_log_ticks, shortened
from honeywalk.plots.style import GREY, PALE, SERIES, WIDTH, figure, say_empty
from honeywalk.tables import Comparison

SCATTER = 0.2


def draw(results: StudyResults, paths: Paths) -> None:
    values, rows = unit_values(results), results.groups
    groups = sorted({name for row in rows for name in (row.group_a, row.group_b)})
    # A quantity that is zero throughout, as c is without times, has nothing to show.
    shown = [
        key for key, by_group in values.items() if any(any(units.values()) for units in by_group.values())
    ]
    n_columns = max(min(len(shown), 4 if len(groups) < 5 else 3), 1)
    n_rows = max(math.ceil(len(shown) / n_columns), 1)
    notes = [results.caveats(), f"The units are {units_name(results)}; bars are their means."]
    notes += [
        f"p is after Holm's correction{', for the pair that differs most surely' if len(groups) > 2 else ''}."
    ]
    footnote = " ".join(filter(None, notes))
    with figure(paths, 1.8 * n_rows + 0.3, WIDTH * min(max(n_columns, 2) / 3, 1), footnote) as page:
        if not shown:
            return say_empty(page, "No group has enough data. The notes in groups.csv say why.")
        for place, key in enumerate(shown, 1):
            axes = page.add_subplot(n_rows, n_columns, place)
            _dots(axes, key[1], values[key], groups, results.clock.per_long)
            _label(axes, results, key, [row for row in rows if (row.role, row.quantity) == key])
        handles = [
            axes.plot([], [], "o", color=_colour(i), ms=4, label=f"{_letter(i)}: {shortened(group, 30)}")[0]
            for i, group in enumerate(groups)
        ]
        page.legend(handles=handles, loc="outside upper center", ncols=min(len(groups), 3))


def _colour(i: int) -> str:
    return (*SERIES, GREY)[i]


def _letter(i: int) -> str:
    return chr(ord("A") + i)


def _dots(axes: Axes, name: str, values: Values, groups: list[str], per_long: float) -> None:
    quantity, places = QUANTITIES[name], defaultdict(list)
    scale = per_long if quantity.time == "long" else 1
    for i, group in enumerate(groups):
        if units := values.get(group):
            x = i + SCATTER * (np.linspace(-1, 1, len(units)) if len(units) > 1 else np.zeros(1))
            y = [quantity.plain(value) / scale for value in units.values()]
            axes.plot(x, y, "o", color=_colour(i), ms=4, mec="white", mew=0.4, zorder=3)
            axes.hlines(quantity.mean(units) / scale, i - 0.33, i + 0.33, color="black", lw=1.2)
            for unit, *place in zip(units, x, y, strict=True):
                places[unit].append(place)
    for dots_of_unit in places.values():
        if len(dots_of_unit) > 1:
            axes.plot(*np.transpose(dots_of_unit), color=PALE, lw=0.7, zorder=1)
    axes.set_xticks(range(len(groups)), [_letter(i) for i in range(len(groups))])
    axes.set_xlim(-0.6, len(groups) - 0.4)
    axes.yaxis.set_major_locator(MaxNLocator(4))
    low, high = axes.dataLim.intervaly
    if quantity.logged and high > 4 * low:
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis)


def _label(axes: Axes, results: StudyResults, key: tuple[str, str], rows: list[Comparison]) -> None:
    role, quantity = key[0], QUANTITIES[key[1]]
    whose = "" if results.one_role or role == ALL else f"{role.capitalize()}s: "
    p = min((row.p_holm for row in rows if row.tested), default=None)
    test = "no test" if p is None else f"p = {p:.2g}"
    axes.set_title(test, fontsize=8, fontweight="bold" if any(row.differs for row in rows) else "normal")
    unit = getattr(results.clock, quantity.time) if quantity.time else results.words.reworded(quantity.unit)
    text = whose + results.words.reworded(quantity.name) + (f" ({unit})" if unit else "")
    axes.set_ylabel(textwrap.fill(text[0].upper() + text[1:], 24))
