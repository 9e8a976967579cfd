"""What `import honeywalk` gave at ba1ca4d and a56229f. Users' scripts rest on it, so the lists only grow."""

import inspect

import pytest

import honeywalk as hw

LATTICE = "arrivals corridors degree entry_ports hops_from junctions n_junctions n_ports n_states neighbours "
LATTICE += "check_exits "
MEMBERS = {
    "Arena": LATTICE + "cell_shape cells corridor_mm from_points hexagon_at hexagons names nearest periodic "
    "rectangle site spread_over states xy crowding find y_axis",
    "Distribution": "delayed last log_pmf log_survival mean median mode n_walkers never period pmf survival "
    "time_below",
    "FittedWalk": "bearings exit_chances from_dict home_pull load memory n_parameters name next_chances note "
    "place save step_s terms timed to_dict turning waits",
    "Placed": "junction matrix of once_a_visit place start_on starts",
    "SquareLattice": LATTICE + "shape site spread_over states torus",
    "SquareWalker": "b c diffusive exits f l persistence_length persistent r",
    "Walker": "b c exits l r",
}
ARGUMENTS = {
    "Arena": "neighbours entry_ports xy names cell_shape periodic y_axis",
    "FittedWalk": "bearings terms step_s timed memory turning waits n_parameters note",
    "Placed": "matrix junction starts once_a_visit",
    "SquareLattice": "neighbours entry_ports shape",
    "SquareWalker": "f r l b c",
    "Walker": "r l b c",
    "best_persistence": "arena walker start targets rho n_ants",
    "best_reset": "arena walker start targets rho n_ants",
    "capture": "arena walker start targets rho reset",
    "distinct_sites": "walker times",
    "distinct_sites_in": "arena walker start times",
    "first_of": "groups",
    "first_passage": "arena walker start targets reset",
    "fit_walk": "visits arena nest step_s terms",
    "fit_walker": "visits arena step_s turns_at",
    "msd_cells": "walker times",
    "msd_mm2": "walker times corridor_mm",
    "place": "arena walker",
    "plot": "distribution step_s axes line",
    "propagator": "walker offsets times start torus",
    "propagator_z": "walker offsets z start torus",
    "race": "arena walker start patches rho reset",
    "read_tracks": "path format fps columns bodypart min_likelihood",
    "simulate_search": "arena groups patches rho reset n_runs seed max_steps",
    "simulate_spreading": "walker times corridor_mm n_runs seed",
    "simulate_visits": "arena walker start n_ants n_steps seed",
    "splitting": "groups share_ties",
    "structure_function": "walker xi1 xi2",
    "transition_matrix": "arena walker",
    "visits": "tracks arena reach_mm details",
    "with_backtracking": "walker b",
}


def test_classes_keep_their_members():
    arena, walker = hw.Arena.rectangle(3, 3), hw.Walker(0.3, 0.3, 0.2, 0.2)
    one = hw.first_passage(arena, walker, 0, [5])
    examples = [arena, walker, one, hw.first_of([(one, 2)]), hw.SquareLattice.torus(4, 4)]
    examples.append(hw.SquareWalker(0.2, 0.2, 0.2, 0.2, 0.2))
    visits = hw.simulate_visits(arena, walker, 0, 2, 200, seed=0)
    examples += [hw.fit_walk(visits, arena, 0, terms=[]), hw.place(arena, walker)]
    for name, members in MEMBERS.items():
        first, *others = (own for own in examples if isinstance(own, getattr(hw, name)))
        for own in (first, *others):
            assert [member for member in members.split() if not hasattr(own, member)] == [], name
    assert issubclass(hw.InputError, ValueError) and issubclass(hw.HoneywalkWarning, UserWarning)


@pytest.mark.parametrize(("name", "released"), ARGUMENTS.items())
def test_arguments_keep_their_names_and_places_and_new_ones_are_optional(name, released):
    today, n = list(inspect.signature(getattr(hw, name)).parameters.values()), len(released.split())
    assert [own.name for own in today[:n]] == released.split()
    assert [own.name for own in today[n:] if own.default is own.empty and own.kind != own.VAR_KEYWORD] == []
