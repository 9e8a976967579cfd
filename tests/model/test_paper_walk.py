"""The paper's walk on visits, against its closed form away from walls."""

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.selection import checked_stays
from honeywalk.model.walks.paper import PaperEstimator

STAR = hw.Arena.from_points([(0, 0), (0, 1), (0.866, -0.5), (-0.866, -0.5)], [(0, 1), (0, 2), (0, 3)])


def test_a_visit_to_a_fork_has_a_geometric_wait_and_the_chance_of_its_turn():
    visits = pd.DataFrame({"ant": 0, "junction": [1, 0, 1, 0, 2, 0], "time_s": [0, 1, 4, 5, 6, 7]})
    evidence = Evidence(checked_stays(visits, STAR, 1, 1, None))
    visit, walker = evidence.ways(0).visit, hw.Walker(0.2, 0.2, 0.1, 0.5)
    ways = np.flatnonzero((visit == 1) | (visit == 3))
    corridor, seen, longer = PaperEstimator().visit_chances(walker, evidence, ways)
    assert corridor == pytest.approx([0.2, 0.4])
    assert seen == pytest.approx([0.5**2 * 0.1, 0.2])
    assert longer == pytest.approx([0.5**3 * 0.2, 0.5 * 0.4])


def test_four_chances_that_sum_to_one_are_three_parameters_and_two_without_times():
    walker = hw.Walker(0.2, 0.2, 0.1, 0.5)
    assert [PaperEstimator().summary(walker, timed).n_parameters for timed in (True, False)] == [3, 2]
