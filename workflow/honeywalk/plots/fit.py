"""Observed waiting times, successive turns, displacements and shares, against the model's."""

import numpy as np

from honeywalk.model.study_results import StudyResults
from honeywalk.names import CHECKS, ROLES
from honeywalk.plots.parts import Paths, plain_log_ticks
from honeywalk.plots.style import ROLE_COLOURS, figure, say_empty

FEWEST_WAITING = 5
BAR_LABELS = {
    "successive_turns": {"xlabel": "Last turn and next", "ylabel": "Chance of the next"},
    "shares": {"xlabel": "Turn or stay", "ylabel": "Share of steps"},
}


def draw(results: StudyResults, paths: Paths) -> None:
    points = results.fit_points
    verdicts = {(row.role, row.check): row.verdict for row in results.fit}
    roles = [role for role in ROLES if any(point.role == role for point in points)]
    checks = [check for check in CHECKS if any(check == judged for _, judged in verdicts)]
    footnote = f"{results.caveats()} Colour is observed, and black the paper's walk.".strip()
    if len(roles) > 1:
        footnote += " Sorting by distance opens gaps by itself, so a misfit must show in all tracks too."
    with figure(paths, 2.2 * len(roles) or 1, footnote=footnote) as page:
        if not roles:
            return say_empty(page, "No step was counted, so the walk cannot be checked.")
        for panels, role in zip(page.subplots(len(roles), len(checks), squeeze=False), roles, strict=True):
            for axes, check in zip(panels, checks, strict=True):
                if (role, check) not in verdicts:
                    axes.set_axis_off()
                    continue
                curve = [point for point in points if (point.role, point.check) == (role, check)]
                if check == "waiting_times":
                    curve = [point for point in curve if point.n >= FEWEST_WAITING and point.observed]
                unit = 100 if check == "displacement" else 1
                observed, model = (
                    np.array([getattr(point, key) for point in curve]) / unit for key in ("observed", "model")
                )
                title = CHECKS[check] if results.one_role else f"{role}s' {CHECKS[check]}"
                axes.set_title(f"{title.capitalize()}:\n{verdicts[role, check]}", fontsize=8)
                if check in BAR_LABELS:
                    axes.bar(range(len(curve)), observed, color=ROLE_COLOURS[role])
                    axes.plot(range(len(curve)), model, "_", color="black", ms=9, mew=1.5)
                    axes.set_xticks(range(len(curve)), [point.turns.replace(" then ", "") for point in curve])
                    axes.set(**BAR_LABELS[check])
                    continue
                times_s = [point.time_s for point in curve]
                axes.plot(times_s, observed, "o", color=ROLE_COLOURS[role], ms=3)
                axes.plot(times_s, model, color="black", lw=0.9)
                if check == "displacement":
                    axes.set(
                        xlabel=f"Time since a move ({results.clock.short})",
                        ylabel="Mean square (cm²)",
                        xlim=(0, None),
                        ylim=(0, None),
                    )
                    continue
                axes.set(xlabel="Wait at a junction (s)", ylabel="Share still waiting")
                if curve:
                    axes.set(yscale="log", ylim=(observed.min() / 3, 1.05))
                    plain_log_ticks(axes.yaxis)
