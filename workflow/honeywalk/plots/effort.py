"""Each trial's effort until its first item and its last."""

from matplotlib.ticker import StrMethodFormatter

from honeywalk.model.study_results import StudyResults
from honeywalk.names import EFFORTS, count
from honeywalk.plots.parts import Paths, shortened
from honeywalk.plots.style import BLUE, ORANGE, PALE, figure, say_empty

MOST_NAMED = 24


def draw(results: StudyResults, paths: Paths) -> None:
    rows = sorted((row for row in results.effort if row.known), key=lambda row: (row.until, row.effort_ant_s))
    places = {name: i for i, name in enumerate(dict.fromkeys(row.experiment for row in rows), 1)}
    notes, named = [results.caveats(about_n=False)], len(places) <= MOST_NAMED
    if any(row.censored for row in rows):
        notes.append("An arrowhead is a lower bound: the record ended before that item.")
    if n := len({row.experiment for row in results.effort} - places.keys()):
        notes.append(f"Left out: {count(n, 'trial')} of unknown effort; effort.csv says why.")
    with figure(paths, 1.2 + 0.14 * min(len(places), MOST_NAMED), 5.2, " ".join(notes).strip()) as page:
        if not rows:
            return say_empty(page, "No trial's effort is known. The notes in effort.csv say why.")
        axes, size = page.subplots(), 5 if named else 2.5
        axes.hlines(
            [places[row.experiment] for row in rows], 0, [row.effort_ant_s for row in rows], PALE, lw=0.5
        )
        # The last item's mark is the larger and lies beneath, so that both show where they coincide.
        for until, colour, scale, zorder in zip(EFFORTS, (BLUE, ORANGE), (0.8, 1.3), (4, 3), strict=True):
            for censored, marker in ((False, "o"), (True, ">")):
                some = [row for row in rows if (row.until, row.censored) == (until, censored)]
                x, y = [row.effort_ant_s for row in some], [places[row.experiment] for row in some]
                label = None if censored else f"until the {until.replace('_', ' ')}"
                axes.plot(x, y, marker, color=colour, ms=size * scale, zorder=zorder, label=label)
        if named:
            axes.set_yticks(list(places.values()), list(map(shortened, places)))
            axes.set_ylim(0.4, len(places) + 0.6)
        ylabel = "Experiment" if named else "Trials, in order of effort"
        axes.set(xlabel=f"Effort ({results.animal}-seconds)", ylabel=ylabel, xlim=(0, None))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
        axes.locator_params("x", nbins=6)
        page.legend(loc="outside upper center", ncols=2)
