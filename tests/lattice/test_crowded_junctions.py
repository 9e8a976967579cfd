import json

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph
from scipy.spatial import Delaunay

import honeywalk as hw
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.tracks.turns import MOVES, classify_moves, countable
from honeywalk.walk.placed import transition_matrix
from honeywalk.walk.sampling import random_path
from honeywalk.walk.walker import PUBLISHED, SquareWalker

CROSS = hw.Arena.from_points([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)], names=list("Xabcd"))


@pytest.mark.parametrize("seed", range(3))
def test_a_triangulation_keeps_its_corridors_in_order(seed, tmp_path):
    xy = np.random.default_rng(seed).random((40, 2))
    edges = {tuple(sorted(t[[i, i - 1]].tolist())) for t in Delaunay(xy).simplices for i in range(3)}
    saved = Maze(hw.Arena.from_points(xy, list(edges)), 0, Coordinates()).to_dict()
    (tmp_path / "maze.json").write_text(json.dumps(saved))
    arena = Maze.read(tmp_path / "maze.json").arena
    assert set(map(tuple, arena.corridors.tolist())) == edges
    assert arena.n_ports == np.bincount(np.ravel(list(edges))).max() > 3
    for junction, degree in enumerate(arena.degree):
        ends = arena.neighbours[junction, :degree]
        assert (np.diff(np.angle((xy[ends] - xy[junction]) @ [1, 1j])) > 0).all()
        assert (arena.neighbours[ends, arena.entry_ports[junction, :degree]] == junction).all()
    graph = coo_array((np.ones(len(edges)), tuple(np.transpose(list(edges)))), shape=(40, 40))
    assert np.array_equal(arena.hops_from(0), csgraph.shortest_path(graph.tocsr(), directed=False)[0])


def test_hexagons_survive_a_crowded_junction_on_the_rim():
    plain = hw.Arena.rectangle(3, 2)
    top, n = int(plain.xy[:, 1].argmax()), plain.n_junctions
    spurs = plain.xy[top] + [(-10, 30), (0, 30), (10, 30)]
    edges = [*plain.corridors, *((top, n + i) for i in range(3))]
    crowded = hw.Arena.from_points([*plain.xy, *spurs], edges)
    assert crowded.n_ports == 5
    assert np.array_equal(crowded.hexagons, plain.hexagons)


@pytest.mark.parametrize(
    ("walker", "message"),
    [
        (PUBLISHED["scout"], "junction X has 4 corridors, to a, b, c, d, and r, l, b, c need three at most"),
        (SquareWalker.diffusive(0.5), "SquareWalker on a SquareLattice"),
    ],
)
def test_no_walker_of_the_paper_runs_there(walker, message):
    with pytest.raises(hw.InputError, match=message):
        transition_matrix(CROSS, walker)
    with pytest.raises(hw.InputError, match=message):
        random_path(CROSS, walker, 0, 5, np.random.default_rng(0))


def test_moves_are_told_apart_but_never_counted():
    junction = np.array([1, 0, 0, 4, 2, 0])
    follows = np.array([False, True, True, True, True, False])
    move = classify_moves(CROSS, np.zeros(6, int), follows, junction)
    assert [MOVES[m] for m in move] == ["unheaded_move", "c", "unheaded_move", "skip", "gap", "end"]
    assert not countable(CROSS, junction, move, "all").any()
