"""The items taken against time, with a line for each trial."""

from itertools import groupby

from matplotlib.ticker import MaxNLocator

from honeywalk.model.study_results import StudyResults
from honeywalk.plots.parts import MINUTE, Paths, left_out, shortened
from honeywalk.plots.style import BLUE, SERIES, figure, say_empty


def draw(results: StudyResults, paths: Paths) -> None:
    trials = [list(items) for _, items in groupby(results.items_taken, lambda row: row.experiment)]
    footnote = results.caveats(about_n=False) + left_out(results, 1)
    if any(row.source != "events" for row in results.items_taken):
        footnote += " A patch with no listed events counts as one item, taken at its capture."
    with figure(paths, 2.6, 5.2, footnote.strip()) as page:
        if not trials:
            return say_empty(page, "No item was taken at a known time.")
        axes, named = page.subplots(), len(trials) <= len(SERIES)
        lines = []
        for i, items in enumerate(trials):
            lines += axes.step(
                [0, *(item.time_s / MINUTE for item in items)],
                range(len(items) + 1),
                "o-",
                where="post",
                markevery=[-1],
                ms=3,
                color=SERIES[i] if named else BLUE,
                alpha=1 if named else max(0.1, len(trials) ** -0.3),
            )
        axes.set(xlabel="Time (min)", ylabel="Items taken", xlim=(0, None), ylim=(0, None))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        if named:
            names = [shortened(items[0].experiment) for items in trials]
            page.legend(lines, names, title="Experiment", loc="outside right upper")
