"""The solver beside plain iteration, the paper's scheme and deeptime. Times are CPU time on one thread."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial, reduce
from operator import add, matmul
from pathlib import Path
from statistics import median

import numpy as np
from scipy import sparse

from honeywalk.arrays import FloatArray
from honeywalk.lattice.arena import Arena
from honeywalk.passage.colony import first_of
from honeywalk.passage.distribution import Distribution
from honeywalk.passage.single import capture
from honeywalk.passage.stream import stream
from honeywalk.walk.placed import transition_matrix
from honeywalk.walk.walker import PUBLISHED, Walker

RHO, COLONY = 0.82, 5
SCOUT = PUBLISHED["scout"]
PAPER, LARGE = (23, 14), (73, 44)
# The first site of each of the paper's nine trials.
SITES = [(15, 8, "p"), (2, 10, "n"), (9, 11, "n"), (3, 8, "p"), (8, 3, "p"), (1, 10, "n"), (7, 5, "p")]
SITES += [(18, 12, "p"), (13, 14, "p")]
# Load on the machine comes and goes, so the solver is timed between stretches of the baseline.
STRETCH = 20_000


def cpu_s(job: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        began = time.process_time()
        job()
        times.append(time.process_time() - began)
    return median(times)


def ours(arena: Arena, walker: Walker, nest: int, food: int) -> tuple[Distribution, list[float]]:
    one = capture(arena, walker, nest, [food], RHO)
    colony = first_of([(one, COLONY)])
    return one, [one.mode, one.median, one.mean, colony.mode, colony.median, colony.mean]


def absorbing(arena: Arena, walker: Walker, food: int) -> sparse.csr_array:
    spared = np.ones(arena.n_states)
    spared[arena.states(food)] = 1 - RHO
    return sparse.csr_array(transition_matrix(arena, walker) @ sparse.diags_array(spared))


def side_by_side(arena: Arena, walker: Walker, nest: int, food: int) -> tuple[FloatArray, float, float]:
    """S by plain iteration until it is under 1e-9, the time for that, and the solver's time."""
    matrix, mass, left = absorbing(arena, walker, food), arena.spread_over(nest), [1.0]
    plain_s, ours_s = 0.0, []
    while left[-1] >= 1e-9:
        began, stop = time.process_time(), len(left) + STRETCH
        while left[-1] >= 1e-9 and len(left) < stop:
            mass = matrix @ mass
            left.append(mass.sum())
        plain_s += time.process_time() - began
        ours_s.append(cpu_s(lambda: ours(arena, walker, nest, food), 3))
    return np.array(left), plain_s, median(ours_s)


def against_iteration(arena: Arena, nest: int) -> tuple[int, float]:
    print("walker   target     steps  plain s  ours ms  ratio  S error  mean error")
    ratios, first = [], None
    for role, sites in [("scout", SITES), ("recruit", SITES[:1])]:
        for site in sites:
            food = arena.site(*site)
            left, plain_s, ours_s = side_by_side(arena, PUBLISHED[role], nest, food)
            one, _ = ours(arena, PUBLISHED[role], nest, food)
            error = np.abs(one.survival(np.arange(len(left))) - left).max()
            ratios.append(plain_s / ours_s)
            first = first or (len(left), ours_s)
            print(
                f"{role:8} {','.join(map(str, site)):8} {len(left):7} {plain_s:8.2f} {1e3 * ours_s:8.1f} "
                f"{ratios[-1]:6.0f} {error:8.0e} {abs(one.mean / left.sum() - 1):11.0e}"
            )
    print(f"ratio: least {min(ratios):.0f}, median {median(ratios):.0f}, most {max(ratios):.0f}")
    print("(the mean's error is the part of the sum that the baseline leaves out)")
    assert first is not None
    return first


def against_36_matrices(arena: Arena, nest: int, food: int, n_steps: int, ours_s: float) -> None:
    """The paper's scheme keeps a vector for each of a cell's six states, and a matrix for each pair."""
    whole, start = absorbing(arena, SCOUT, food), arena.spread_over(nest)
    blocks = [[whole[to::6, source::6] for source in range(6)] for to in range(6)]
    masses, sample = [start[state::6] for state in range(6)], 2000
    began = time.process_time()
    for _ in range(sample):
        masses = [reduce(add, map(matmul, row, masses)) for row in blocks]
        left = sum(mass.sum() for mass in masses)
    total_s = (time.process_time() - began) / sample * n_steps
    error = abs(left - ours(arena, SCOUT, nest, food)[0].survival([sample])[0])
    print(
        f"36 matrices: {total_s:.1f} s (extrapolated from {sample} steps to {n_steps}), "
        f"{total_s / ours_s:.0f} times ours; S({sample}) differs by {error:.0e}"
    )


def against_deeptime(arena: Arena, nest: int, food: int, ours_s: float) -> None:
    try:
        from deeptime.markov.tools.analysis import mfpt
    except ImportError:
        print("deeptime: not installed, so not compared (pip install deeptime)")
        return
    # deeptime wants rows that sum to 1, so capture becomes one more state.
    rows = absorbing(arena, SCOUT, food).T
    captured = np.zeros((arena.n_states, 1))
    captured[arena.states(food)] = RHO
    matrix = sparse.csr_matrix(
        sparse.block_array([[rows, sparse.csr_array(captured)], [None, sparse.eye_array(1)]])
    )
    mean = mfpt(matrix, arena.n_states)[:-1] @ arena.spread_over(nest)
    seconds = cpu_s(lambda: mfpt(matrix, arena.n_states), 5)
    error = abs(ours(arena, SCOUT, nest, food)[0].mean / mean - 1)
    print(
        f"deeptime, one walker's mean alone: {1e3 * seconds:.1f} ms, {seconds / ours_s:.1f} times ours "
        f"for all six figures; the means differ by {error:.0e}"
    )


def scaled_job(n1: int, n2: int) -> Callable[[], object]:
    """The first trial, with nest and target at the same places relative to the maze's size."""
    arena = Arena.cells(n1, n2)
    nest, food = arena.site(n1 // 2 + 1, 1, "p"), arena.site(round(n1 * 15 / 23), round(n2 * 8 / 14), "p")
    return lambda: ours(arena, SCOUT, nest, food)


def peak_growth_mb(n1: int, n2: int) -> float:
    """How far one solve raises this process's resident memory, which includes the LU factors."""

    def status_mb(field: str) -> float:
        return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) / 1024

    # A small solve first loads the code and the buffers that do not depend on the maze.
    scaled_job(6, 5)()
    job, before = scaled_job(n1, n2), status_mb("VmRSS")
    job()
    return status_mb("VmHWM") - before


def slow_walkers(arena: Arena, nest: int, food: int) -> None:
    usual_s = cpu_s(lambda: ours(arena, SCOUT, nest, food), 5)
    for name, shares in (("99% backtracks", (0.005, 0.005, 0.99)), ("99% right turns", (0.99, 0.005, 0.005))):
        walkers = [Walker(*np.append(np.multiply(shares, 1 - c), c)) for c in (SCOUT.c, 0)]
        staying, never = (cpu_s(partial(ours, arena, own, nest, food), 3) / usual_s for own in walkers)
        print(f"{name}: {staying:.1f} times an ordinary solve, and {never:.1f} for a walker that never stays")


def three_hour_stream(arena: Arena, nest: int, food: int) -> None:
    """The rate rises over three hours, and differs at every step."""
    rate = np.linspace(0.002, 0.05, 10_800) * np.random.default_rng(0).uniform(0.5, 1.5, 10_800)

    def solve() -> list[float]:
        colony = stream(capture(arena, SCOUT, nest, [food], RHO, return_home=1), rate)
        return [colony.mode, colony.median, colony.mean]

    ordinary = partial(ours, arena, SCOUT, nest, food)
    usual_s, stream_s = np.median([(cpu_s(ordinary), cpu_s(solve)) for _ in range(15)], axis=0)
    print(f"a three-hour stream: {1e3 * stream_s:.1f} ms, {stream_s / usual_s:.1f} ordinary solves (limit 3)")


def scaling() -> None:
    small, large = scaled_job(*PAPER), scaled_job(*LARGE)
    small_s, large_s = np.median([(cpu_s(small, 5), cpu_s(large)) for _ in range(7)], axis=0)
    print(f"a maze {np.prod(LARGE) / np.prod(PAPER):.1f} times larger:")
    print(f"  time {1e3 * small_s:.1f} to {1e3 * large_s:.0f} ms, ratio {large_s / small_s:.1f}")
    if sys.platform != "linux":
        print("  memory is measured on Linux only")
        return
    # Freed memory must go back to the system at once, or the small maze would fit in it for nothing.
    strict = os.environ | {"MALLOC_MMAP_THRESHOLD_": "4096", "MALLOC_TRIM_THRESHOLD_": "0"}
    small_mb, large_mb = (
        float(subprocess.check_output([sys.executable, __file__, *map(str, size)], env=strict))
        for size in (PAPER, LARGE)
    )
    print(f"  peak memory {small_mb:.1f} to {large_mb:.1f} MB, ratio {large_mb / small_mb:.1f}")


def main() -> None:
    arena = Arena.cells(*PAPER)
    nest, food = arena.site(12, 1, "p"), arena.site(*SITES[0])
    print(f"From capture to the mode, median and mean of one walker and of {COLONY}, on 23 x 14 cells")
    print(f"first solve in a new arena: {1e3 * cpu_s(lambda: ours(arena, SCOUT, nest, food)):.1f} ms")
    n_steps, ours_s = against_iteration(arena, nest)
    against_36_matrices(arena, nest, food, n_steps, ours_s)
    against_deeptime(arena, nest, food, ours_s)
    slow_walkers(arena, nest, food)
    three_hour_stream(arena, nest, food)
    scaling()


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(peak_growth_mb(int(sys.argv[1]), int(sys.argv[2])))
    else:
        main()
