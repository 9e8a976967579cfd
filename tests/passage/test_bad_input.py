import numpy as np
import pytest

import honeywalk as hw
from passage.plain import SCOUT

ARENA = hw.Arena.cells(3, 3)
ONE = hw.capture(ARENA, SCOUT, 0, [9], 0.82)
RACE = hw.race(ARENA, SCOUT, 0, [9, 12])


def test_times_come_in_any_order_shape_and_type():
    expected = ONE.survival([9, 3])
    for times in ([9.0, 3.0], np.array([9, 3], np.uint8), np.array([9, 3], np.uint64), range(9, 0, -6)):
        assert (ONE.survival(times) == expected).all()
    assert ONE.survival([[-(10**30), -1], [0, 10**400]]).tolist() == [[1, 1], [1, 0]]
    assert ONE.pmf([1e300, -5]).tolist() == [0, 0]
    assert ONE.pmf(9).shape == ()
    assert hw.first_of([(ONE, 2)]).log_pmf([]).shape == (0,)
    assert RACE.pmf([]).shape == hw.splitting([(RACE, 2)]).pmf([]).shape == (2, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ONE.survival([1.5]), "1.5 is not a whole number"),
        (lambda: ONE.pmf([np.nan]), "not a whole number"),
        (lambda: ONE.pmf(["60"]), "must be numbers"),
        (lambda: ONE.pmf([None]), "must be numbers"),
        (lambda: ONE.log_pmf([1e30]), "earlier times"),
        (lambda: ONE.delayed(-1), "delay is -1"),
        (lambda: ONE.delayed(0.5), "delay is 0.5"),
        (lambda: ONE.time_below(2), "level is 2"),
        (lambda: hw.capture(ARENA, SCOUT, 0, [9], 1.2), "rho is 1.2"),
        (lambda: hw.capture(ARENA, SCOUT, 0, [9], None), "rho is None"),
        (lambda: hw.capture(ARENA, SCOUT, 0, [9], np.nan), "rho is nan"),
        (lambda: hw.capture(ARENA, SCOUT, 0, [9], 1e-22).median, "raise rho"),
        (lambda: hw.first_passage(ARENA, SCOUT, 0, [9], reset=-0.1), "reset is -0.1"),
        (lambda: hw.first_passage(ARENA, SCOUT, 0, []), "targets: none given"),
        (lambda: hw.first_passage(ARENA, SCOUT, 99, [9]), "start: 99 is not in this arena"),
        (lambda: hw.first_of([(ONE, 0)]), "no walkers"),
        (lambda: hw.first_of([(ONE, 2.5)]), "count is 2.5"),
        (lambda: hw.first_of((ONE, 5)), "not a group"),
        (lambda: hw.splitting([(ONE, 5)]), "hw.race"),
        (lambda: hw.race(ARENA, SCOUT, 0, []), "none given"),
        (lambda: hw.race(ARENA, SCOUT, 0, [[4, 5], [5]]), "junction 5 belongs to two"),
        (lambda: hw.splitting([(RACE, 1), (hw.race(ARENA, SCOUT, 0, [9]), 1)]), "same patches"),
        (lambda: hw.splitting([(hw.race(ARENA, SCOUT, 0, range(1, 13)), 2)], True), "at most"),
    ],
)
def test_one_clear_error(call, message):
    with pytest.raises(hw.InputError, match=message):
        call()
