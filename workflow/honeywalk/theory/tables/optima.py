"""The best persistence and the best chance of returning home, in the paper's arena."""

from operator import itemgetter

import numpy as np

from honeywalk.lattice.arena import Arena
from honeywalk.passage.colony import first_of
from honeywalk.theory import optima
from honeywalk.theory.tables.common import Rows, Tables
from honeywalk.walk.walker import PUBLISHED

RHO = 0.82
# Sites of food in the paper's experiments 7, 1 and 4.
SITES = ((15, 5, "p"), (15, 8, "p"), (3, 8, "p"))
PERSISTENCE_SITE = SITES[1]
PERSISTENCE_COLONIES, RESETTING_COLONIES = (1, 2, 5, 10), (1, 5)
SHARES = sorted({*optima.BACK_SHARES, *(np.arange(1, 18, 2) / 20).tolist()})
RESETS = sorted({0.0, *optima.RESETS[4:14], *np.logspace(-5 + 1 / 6, -2 + 1 / 6, 10).tolist()})


def tables() -> Tables:
    arena = Arena.cells(23, 14)
    nest = arena.site(12, 1, "p")
    made: Tables = {"persistence": [], "best_persistence": [], "resetting": [], "best_resetting": []}
    for role in PUBLISHED:
        for name, rows in (_persistence(arena, nest, role) | _resetting(arena, nest, role)).items():
            made[name] += rows
    return made


def _case(arena: Arena, nest: int, role: str, food: int, n_ants: int) -> dict[str, object]:
    corridors = int(arena.hops_from(nest)[food])
    return {"role": role, "site": arena.names[food], "corridors": corridors, "n_ants": n_ants}


def _persistence(arena: Arena, nest: int, role: str) -> Tables:
    walker, food = PUBLISHED[role], arena.site(*PERSISTENCE_SITE)
    searches = optima.searches_by_b(arena, walker, nest, [food], RHO)
    curves: Rows = []
    bests = []
    for n_ants in PERSISTENCE_COLONIES:
        case = _case(arena, nest, role, food, n_ants) | {"c": walker.c}
        chances = sorted({walker.b, *(share * (1 - walker.c) for share in SHARES)})
        colonies = {b: first_of([(searches(b), n_ants)]) for b in chances}
        curve = [case | {"b": b, "mode": each.mode, "mean": each.mean} for b, each in colonies.items()]
        best, observed = optima.least_over_b(searches, walker, n_ants), colonies[walker.b]
        earliest = min(curve, key=itemgetter("mode"))
        curves += curve
        bests.append(
            case
            | {"b": walker.b, "mode": observed.mode, "mean": observed.mean}
            | {"best_b": best.chance, "best_mean": best.search.mean}
            | {"best_b_for_mode": earliest["b"], "best_mode": earliest["mode"]}
        )
    return {"persistence": curves, "best_persistence": bests}


def _resetting(arena: Arena, nest: int, role: str) -> Tables:
    curves, bests = [], []
    for food in (arena.site(*site) for site in SITES):
        searches = optima.searches_by_reset(arena, PUBLISHED[role], nest, [food], RHO)
        for n_ants in RESETTING_COLONIES:
            case, best = _case(arena, nest, role, food, n_ants), optima.least_over_reset(searches, n_ants)
            means = {reset: first_of([(searches(reset), n_ants)]).mean for reset in RESETS}
            curves += [case | {"reset": reset, "mean": mean} for reset, mean in means.items()]
            bests.append(case | {"mean": means[0], "best_reset": best.chance, "best_mean": best.search.mean})
    return {"resetting": curves, "best_resetting": bests}
