"""Whether first captures fall where the model says, across experiments."""

import math

import numpy as np
from scipy.special import smirnovi

from honeywalk.model.study_results import StudyResults
from honeywalk.names import COLONIES, LEVEL, count
from honeywalk.plots.parts import Paths
from honeywalk.plots.style import GREY, SERIES, figure, say_empty

LINES = ("-", "--", ":", "-.")


def draw(results: StudyResults, paths: Paths) -> None:
    rows = [row for row in results.colonies if not math.isnan(row.p_uniform)]
    tests = [test for test in results.calibration if test.n]
    n_unscored = len(results.trials) - len({row.experiment for row in rows})
    unscored = (
        f" Left out: {n_unscored} of {count(len(results.trials), 'experiment')}, which cannot be scored."
    )
    footnote = (results.caveats() + (unscored if n_unscored else "")).strip()
    with figure(paths, 3.1 if rows else 1, 6.2, footnote) as page:
        if not rows:
            return say_empty(page, "No experiment has a prediction and either a capture or a duration.")
        axes, n = page.subplots(), round(max(test.n_independent for test in tests))
        clustered = any(test.n_independent < test.n for test in tests)
        band, diagonal = smirnovi(n, LEVEL / 2), np.array([0, 1])
        axes.fill_between(
            diagonal,
            diagonal - band,
            diagonal + band,
            color="#EEEEEE",
            label=f"95% band for {count(n, 'independent unit' if clustered else 'experiment')}",
        )
        axes.plot(diagonal, diagonal, color=GREY, lw=0.6)
        for test in tests:
            chances, look = (
                sorted(row.p_uniform for row in rows if row.colony == test.colony),
                list(COLONIES).index(test.colony),
            )
            shares = [*np.linspace(0, 1, len(chances) + 1), 1]
            label = f"{results.colony_name(test.colony)} (p = {test.p:.2g})"
            axes.step(
                [0, *chances, 1],
                shares,
                LINES[look],
                where="post",
                color=SERIES[look],
                label=label,
                clip_on=False,
                zorder=3,
            )
        axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", ylabel="Share of experiments at or below")
        axes.set_xlabel("Chance of a later first capture")
        page.legend(loc="outside right center")
