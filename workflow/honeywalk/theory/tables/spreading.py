"""The paper's figure `spreading`: walkers against their diffusive and directed limits."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from honeywalk.lattice.arena import Arena
from honeywalk.names import TURNS
from honeywalk.seeds import stream
from honeywalk.theory.agreement import largest_z
from honeywalk.theory.propagator import propagator
from honeywalk.theory.simulation import simulate_spreading
from honeywalk.theory.spreading import distinct_sites, msd_cells, msd_mm2
from honeywalk.theory.tables.common import CORRIDOR_MM, Rows, Tables, rows_of
from honeywalk.walk.walker import PUBLISHED, Walker

LAST_STEP = 1000
DOT_TIMES = np.array([2, 4, 6, 8, *range(10, 101, 10)])
PROPAGATOR_STEP, TORUS_SIDE, WINDOW_SIDE = 100, 12, 30
STUDY_COLUMNS = ("walker", "time", "msd", "distinct_sites", "msd_mm2", "time_s", "source")


def limits(c: float) -> dict[str, Walker]:
    moving = 1 - c
    return {
        "diffusive": Walker(r=moving / 3, l=moving / 3, b=moving / 3, c=c),
        "directed": Walker(r=moving / 2, l=moving / 2, b=0, c=c),
    }


def with_limits(role: str, walker: Walker) -> dict[str, Walker]:
    return {role: walker} | {f"{role}_{name}": limit for name, limit in limits(walker.c).items()}


def spreading_rows(name: str, walker: Walker, corridor_mm: float) -> Rows:
    times = np.arange(LAST_STEP + 1)
    return rows_of(
        {"walker": name},
        time=times,
        msd=msd_cells(walker, times),
        distinct_sites=distinct_sites(walker, times),
        msd_mm2=msd_mm2(walker, times, corridor_mm),
    )


def study_spreading(turning: Iterable[Mapping[str, Any]], corridor_mm: float, time_step_s: float) -> Rows:
    """The curves of each role in a study's turning.csv that has probabilities, and of its two limits."""
    return [
        row | {"time_s": round(row["time"] * time_step_s, 9), "source": role["source"]}
        for role in turning
        if role["c"] is not None
        for name, walker in with_limits(role["role"], Walker(*(role[turn] for turn in TURNS))).items()
        for row in spreading_rows(name, walker, corridor_mm)
    ]


def tables(n_runs: int, seed: int) -> Tables:
    walkers = {name: each for role in PUBLISHED for name, each in with_limits(role, PUBLISHED[role]).items()}
    walkers |= limits(c=0) | {"circular": Walker(r=1, l=0, b=0, c=0)}
    exact, dots, tests = [], [], []
    for name, walker in walkers.items():
        curve = spreading_rows(name, walker, CORRIDOR_MM)
        rng = stream(seed, "theory", "spreading", name)
        runs = simulate_spreading(walker, DOT_TIMES, CORRIDOR_MM, n_runs=n_runs, seed=rng)
        columns = {key.replace("msd_cells", "msd"): values for key, values in vars(runs).items()}
        for quantity in ("msd", "msd_mm2", "distinct_sites"):
            expected = [curve[time][quantity] for time in DOT_TIMES]
            case = {"figure": "spreading", "case": name, "quantity": quantity, "n_runs": n_runs}
            tests.append(case | largest_z(columns[quantity], columns[f"{quantity}_se"], expected))
        exact += curve
        dots += rows_of({"walker": name, "n_runs": n_runs}, time=DOT_TIMES, **columns)
    return {
        "spreading": exact,
        "spreading_simulated": dots,
        "propagator": _propagator_rows("unbounded", WINDOW_SIDE) + _propagator_rows("periodic", TORUS_SIDE),
        "tests": tests,
    }


def _propagator_rows(lattice: str, side: int) -> Rows:
    """A scout's chance of being on each site of side × side cells around its start, which is (0, 0, p)."""
    arena, middle = Arena.cells(side, side, corridor_mm=CORRIDOR_MM), side // 2
    n2, n1 = np.array(np.divmod(np.arange(side**2), side)) - middle
    torus = (side, side) if lattice == "periodic" else None
    states = propagator(PUBLISHED["scout"], np.column_stack([n1, n2]), PROPAGATOR_STEP, torus=torus)
    x_mm, y_mm = (arena.xy - arena.xy[arena.site(middle + 1, middle + 1, "p")]).T
    return rows_of(
        {"lattice": lattice, "walker": "scout", "time": PROPAGATOR_STEP},
        n1=n1.repeat(2),
        n2=n2.repeat(2),
        site=np.tile(["p", "n"], side**2),
        x_mm=x_mm,
        y_mm=y_mm,
        probability=states.reshape(-1, 3).sum(axis=1),
    )
