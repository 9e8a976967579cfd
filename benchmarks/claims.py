"""How often a report's verdicts are wrong, and how often they are reached, in studies drawn from a known
truth.

The trials are simulated, in the real maze with its nine layouts of food. Argument: the studies behind each
row.
"""

import sys
from pathlib import Path

import numpy as np

from honeywalk.model.searches import Model
from honeywalk.names import VARIANT, VARIANTS
from honeywalk.study.load import load_study
from honeywalk.walk.walker import PUBLISHED

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
import drawn  # noqa: E402

RHO, END_S = 0.82, 10_800
# The true N, the mean wait before leaving, and where the study's N comes from.
SITUATIONS = {
    "N given, all out at once": (5, 0, "given"),
    "N given, late ants": (5, 300, "given"),
    "N and departures from tracks, late ants": (5, 300, "estimated"),
    "N = 5 assumed, late ants": (5, 300, "assumed"),
    "N = 5 assumed, truly 2": (2, 0, "assumed"),
}


def main(n_studies: int = 200) -> None:
    study, rng = load_study(ROOT / "data" / "maze"), np.random.default_rng(1)
    assert study.maze
    model = Model(study.maze, PUBLISHED, RHO, 1.0)
    layouts = [drawn.Layout(model, experiment.patches, END_S) for experiment in study.experiments]
    print(f"{n_studies} studies a row, shared among the eight variants as the truth")
    print("Situation | Trials | Supported: false / all | Studies with a wrong verdict | Right verdict (%):")
    print(f"  {', '.join(VARIANT)}")
    for name, colony in SITUATIONS.items():
        truths = [drawn.Truth(VARIANTS[number % len(VARIANTS)], *colony) for number in range(n_studies)]
        for n_trials in (9, 36):
            counts, n_misled = drawn.tally(layouts, truths, n_trials, rng)
            supported = [true for _, true, verdict in counts.elements() if verdict == "supported"]
            right = (counts[key, True, "supported"] + counts[key, False, "rejected"] for key in VARIANT)
            shares = ", ".join(f"{100 * n / n_studies:.0f}" for n in right)
            print(
                f"{name} | {n_trials} | {supported.count(False)} / {len(supported)} | {n_misled} | {shares}"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
