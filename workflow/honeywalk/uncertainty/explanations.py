"""Three reasons why captures may come later than for N free ants: few ants, late ants, and homing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.model.searches import Model
from honeywalk.stats.units import are_clustered
from honeywalk.uncertainty.profiles import FAR_DROP, Layout, Profile, SpanChances, span_hazards
from honeywalk.walk.homing import corridors_from, pulled_home

# Up to this step, the captures of late ants are summed step by step; after it, span by span.
MOST_SUMMED_STEPS = 200_000
# Intervals between departures are tried within this many powers of e of the best.
LOG_RANGE = 8
# The chance of getting d corridors out falls like exp(−pull × d), so the farthest patch sets the pulls'
# spacing.
FIRST_PULL_BY_DISTANCE, WIDEST_FIRST_PULL, PULL_GROWTH = 1.5, 0.25, 1.25
FEWEST_PULLS, MOST_PULLS = 4, 9


def few_ants(model: Model, role: str, layouts: Sequence[Layout], sizes: Sequence[int]) -> Profile:
    """Each of `sizes` ants leave at time zero."""
    chances = [
        SpanChances.of_walkers(_hazards(model, role, layout)[None], sizes, model.first_search(layout.trial))
        for layout in layouts
    ]
    return Profile(np.array(sizes, float), layouts, chances, whole=True)


def late_ants(model: Model, role: str, layouts: Sequence[Layout]) -> Profile:
    """Ants leave one by one, at random and without end. Values are logs of the mean steps between two."""
    captures = [_stream_captures(model, role, layout) for layout in layouts]
    pairs = list(zip(captures, layouts, strict=True))
    expected = sum(each[:, : end.span + 1].sum() for each, layout in pairs for end in layout.endings)
    n_captured = sum(not end.censored for layout in layouts for end in layout.endings)
    centre = np.log(expected / max(n_captured, 1) or 1)

    def chances_at(values: FloatArray) -> list[SpanChances]:
        return [
            SpanChances.of_stream(each * np.exp(-values)[:, None, None], model.first_search(layout.trial))
            for each, layout in pairs
        ]

    return Profile.around_best(centre + np.linspace(-LOG_RANGE, LOG_RANGE, 33), layouts, chances_at)


def _stream_captures(model: Model, role: str, layout: Layout) -> FloatArray:
    """Expected captures by rival and span, if one ant leaves at each step.

    At step t that is the chance that one ant has taken the rival within t steps.
    """
    latest = layout.edges[max(end.span for end in layout.endings) + 1]
    edges = np.union1d(layout.edges, np.arange(min(latest, MOST_SUMMED_STEPS)))
    hazards, widths = span_hazards(model, role, layout.trial, edges), np.diff(edges)
    total = hazards.sum(axis=0)
    searching = np.exp(-np.append(0, np.cumsum(total)[:-1]))
    taken = hazards * (searching * -np.expm1(-total) / np.where(total > 0, total, 1))
    captures = widths * np.cumsum(taken, axis=1) - (widths - 1) / 2 * taken
    return np.add.reduceat(captures, np.searchsorted(edges, layout.edges[:-1]), axis=1)


def homing(model: Model, role: str, layouts: Sequence[Layout], n_ants: int) -> Profile:
    """`n_ants` leave at time zero, with a pull of 0 or more towards their table trial's nest.

    Stronger pulls are solved until the likelihood has fallen far. Between them, log hazards are interpolated.
    """
    from scipy.interpolate import CubicSpline

    def colonies(hazards: Iterable[FloatArray]) -> list[SpanChances]:
        pairs = zip(hazards, layouts, strict=True)
        return [
            SpanChances.of_walkers(each, [n_ants], model.first_search(layout.trial)) for each, layout in pairs
        ]

    pulls: list[float] = []
    solved, scores, by_unit = [], [], []
    for pull in pulls_to_try(model, layouts):
        try:
            solved.append(_pulled_hazards(model, role, layouts, pull))
        except InputError:
            # A search that is too slow to solve ends the range, and the interval is then left open.
            if len(pulls) < FEWEST_PULLS:
                raise
            break
        pulls.append(pull)
        profile = Profile(np.array([pull]), layouts, colonies(table[None] for table in solved[-1]))
        scores.append(profile.log_likelihood[0])
        by_unit.append(profile.by_unit[0])
        # One colony's own estimate may lie far beyond that of all together.
        rising = are_clustered(profile.units) and len(pulls) - 1 in np.argmax(by_unit, axis=0)
        if len(pulls) >= FEWEST_PULLS and not rising and not max(scores) - FAR_DROP < scores[-1] < -1e-3:
            break
    tables = [np.array(table) for table in zip(*solved, strict=True)]
    curves = [CubicSpline(pulls, np.log(np.maximum(table, np.finfo(float).tiny))) for table in tables]

    def chances_at(values: FloatArray) -> list[SpanChances]:
        return colonies(
            np.exp(curve(values)) * table.any(axis=0) for curve, table in zip(curves, tables, strict=True)
        )

    return Profile.around_best(np.linspace(0, pulls[-1], 33), layouts, chances_at)


def pulls_to_try(model: Model, layouts: Sequence[Layout]) -> list[float]:
    farthest = max(
        corridors_from(model.maze.arena, model.nest_of(layout.trial)[0])[patch.junctions].min()
        for layout in layouts
        for patch in layout.trial.patches
    )
    first = min(FIRST_PULL_BY_DISTANCE / max(farthest, 1), WIDEST_FIRST_PULL)
    return [0.0, *np.cumsum(first * PULL_GROWTH ** np.arange(MOST_PULLS - 1)).tolist()]


def _pulled_hazards(model: Model, role: str, layouts: Sequence[Layout], pull: float) -> list[FloatArray]:
    nests, walker = [model.nest_of(layout.trial)[0] for layout in layouts], model.walkers[role]
    pulled = {
        nest: replace(model, walkers={role: pulled_home(model.maze.arena, walker, nest, pull)})
        if pull
        else model
        for nest in set(nests)
    }
    return [_hazards(pulled[nest], role, layout) for nest, layout in zip(nests, layouts, strict=True)]


def _hazards(model: Model, role: str, layout: Layout) -> FloatArray:
    return span_hazards(model, role, layout.trial, layout.edges)
