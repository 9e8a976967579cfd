"""How often simulated animals are said to beat chance, and to learn.

Usage: python benchmarks/answers.py [how many times the usual number of studies].
The animals are those of tests/runners.py.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.runs import judge_runs

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from runners import Design, answers_for, grid_maze, simulate

NO_GOAL = {
    "uniform walkers": Design(),
    "never turn back": Design(back=0.01),
    "never turn back, 3 units": Design(back=0.01, n_units=3, n_trials=40),
    "never turn back, 1 unit": Design(back=0.01, n_units=1, n_trials=60),
    "30 units that differ in turning back": Design(back=0.2, n_units=30, differ=True),
    "give up on passing the start": Design(back=0.2, n_units=20, gives_up_at_start=True),
}
NO_LEARNING = {
    "lean to the goal": Design(back=0.3, lean=0.5),
    "lean strongly, 3 units": Design(back=0.3, lean=1.2, n_units=3, n_trials=40),
    "lean, 1 unit": Design(back=0.3, lean=0.5, n_units=1, n_trials=60),
    "units differ, and the slow ones stop early": Design(back=0.3, lean=0.5, n_units=20, differ=True),
    "lean in a straight line, the same starts for all": Design(
        back=0.3, beeline=1, n_units=20, same_starts=True
    ),
    "lean, and later trials may last longer": Design(back=0.3, lean=0.4, differ=True, limits=(8, 40)),
}
OTHERS = {
    "learn, as starts get nearer": Design(back=0.3, gain=0.25),
    "learn, from starts at random": Design(back=0.3, gain=0.25, nearer=False),
    "shun their last 8 junctions, with no goal": Design(back=0.1, avoids_last=8),
}


def measure(designs: dict[str, Design], n_studies: int) -> None:
    maze = grid_maze()
    for name, design in designs.items():
        said = Counter[tuple[str, Verdict]]()
        for seed in range(n_studies):
            tests = list(answers_for(simulate(design, seed), maze).tests())
            said.update((claim.id, claim.verdict) for claim in judge_runs(tests))
        beats = (said[id, Verdict.SUPPORTED] for id in ("beats_uniform_walk", "beats_chance"))
        counts = n_studies, *beats, n_studies - said["learning", Verdict.NOT_SETTLED]
        print(f"{name:52}", *(f"{n:5}" for n in counts), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("Simulated studies, and those that beat a uniform walk, beat chance, and have a trend either way")
    for designs, n_studies in ((NO_GOAL, 40), (NO_LEARNING, 100), (OTHERS, 20)):
        measure(designs, n_studies * (int(sys.argv[1]) if sys.argv[1:] else 1))
