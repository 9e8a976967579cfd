"""The turning probabilities of each role."""

import numpy as np

from honeywalk.model.study_results import StudyResults
from honeywalk.names import ROLES
from honeywalk.plots.parts import Paths
from honeywalk.plots.style import ROLE_COLOURS, figure, say_empty

PANELS = ({"r": "right, r", "l": "left, l", "b": "back, b"}, {"c": "stay, c"})
BAR = 0.38


def draw(results: StudyResults, paths: Paths) -> None:
    rows = [row for row in results.turning if row.known]
    singles = [row for row in results.turning_by_experiment if row.known]
    with figure(paths, 2.5, 5.2, results.caveats()) as page:
        if not rows:
            return say_empty(page, "There are no turning probabilities. The notes in turning.csv say why.")
        for axes, turns in zip(page.subplots(1, 2, width_ratios=[3, 1]), PANELS, strict=True):
            for row in rows:
                role = row.role
                label = row.source if results.one_role else f"{role}s ({row.source})"
                x = np.arange(len(turns)) + (BAR * (ROLES.index(role) - 0.5) if len(rows) > 1 else 0)
                axes.bar(
                    x, [getattr(row, turn) for turn in turns], BAR, color=ROLE_COLOURS[role], label=label
                )
                if row.has_intervals:
                    low, high = (
                        [getattr(row, f"{turn}_{side}") for turn in turns] for side in ("low", "high")
                    )
                    axes.vlines(x, low, high, color="black", lw=1.5)
                of_role = [single for single in singles if single.role == role]
                if len(of_role) > 1:
                    chances = [[getattr(single, turn) for turn in turns] for single in of_role]
                    axes.scatter(
                        np.tile(x + BAR / 4, len(of_role)),
                        np.ravel(chances),
                        5,
                        "white",
                        edgecolors="black",
                        lw=0.4,
                    )
            axes.set_xticks(range(len(turns)), turns.values())
            axes.set_xlim(-0.55, len(turns) - 0.45)
        page.axes[0].set_ylabel(f"Chance per step of {results.clock.step(results.settings['time_step_s'])}")
        page.axes[1].set_ylim(0, 1)
        page.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
