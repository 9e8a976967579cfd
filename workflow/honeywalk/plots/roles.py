"""The tracks' mean distances to the nest, the threshold, and the data's own split."""

import numpy as np

from honeywalk.model.study_results import StudyResults
from honeywalk.plots.parts import Paths, plain_log_ticks
from honeywalk.plots.style import GREEN, PALE, ROLE_COLOURS, VERMILION, figure, say_empty
from honeywalk.results import read_column


def draw(results: StudyResults, paths: Paths) -> None:
    (split,) = results.role_split
    distance_mm = np.sort(read_column(results.paths["roles"][0], "mean_distance_mm"))
    logs = np.log10(distance_mm[split.n_on_nest :])
    note = f"The data do not split: {split.note}." if split.note else ""
    if split.n_on_nest:
        note += f" Tracks that stay on the nest junction ({split.n_on_nest:,.0f}) are left out."
    with figure(paths, 2.5, 5.2, f"{results.caveats()} {note.strip()}".strip()) as page:
        if not len(logs):
            return say_empty(page, "No track leaves the nest junction.")
        axes = page.subplots()
        edges = np.linspace(logs.min() - 0.05, logs.max() + 0.05, int(np.clip(2 * len(logs) ** 0.5, 8, 50)))
        axes.stairs(np.histogram(logs, edges)[0], 10 ** (edges - 1), fill=True, color=PALE)
        if not np.isnan(split.near_mm):
            grid = np.linspace(edges[0], edges[-1], 300)
            for group, role, share, mean_mm, sd in (
                ("near", "recruit", split.near_share, split.near_mm, split.near_sd_log10),
                ("far", "scout", 1 - split.near_share, split.far_mm, split.far_sd_log10),
            ):
                density = np.exp(-(((grid - np.log10(mean_mm)) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
                expected = share * len(logs) * (edges[1] - edges[0]) * density
                axes.plot(10 ** (grid - 1), expected, color=ROLE_COLOURS[role], label=f"fitted {group} group")
        for distance, label, colour, line in (
            (split.scout_distance_mm, "threshold", VERMILION, "--"),
            (split.split_mm, "data's split", GREEN, ":"),
        ):
            if distance > 0:
                axes.axvline(distance / 10, color=colour, ls=line, label=f"{label}, {distance / 10:.3g} cm")
        axes.set(xscale="log", xlabel="Mean distance to the nest (cm)", ylabel="Tracks")
        axes.locator_params(axis="y", integer=True)
        plain_log_ticks(axes.xaxis)
        page.legend(loc="outside right upper")
