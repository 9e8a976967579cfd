"""Which prediction a study can trust, why the others fail, and the claims about the paper's colony."""

import pytest

from forecasted import add_json, forecast
from honeywalk.assessment.study import Assessment, TimingFault
from tabled import explanations, first_capture, sizes, sources, trial

CALIBRATED, LATE = (0.2, 0.5, 0.8), (0.01, 0.02, 0.03)
CURVE = {"experiment": "1", "role": "scout", "n_ants": 5, "step_s": 1, "steps": [0, 600], "survival": [1, 0]}
GIVEN = [{"role": role, "r": 0.1, "source": "given"} for role in ("scout", "recruit")]


def misfit(role):
    return [{"role": role, "check": "displacement", "n": 999, "verdict": "misfit"}]


def calibrations(**p):
    return [{"colony": colony, "n": 9, "p": p[colony], "ks_distance": 0} for colony in p]


def assessed(folder, chances=CALIBRATED, by=None, **tables):
    """Three trials with five ants, forecast by given walkers unless `by` has other columns."""
    forecasts = [forecast(name, p_later=p, **by or {}) for name, p in zip("123", chances, strict=True)]
    made = {"forecasts": forecasts, "turning": GIVEN, "first_capture": first_capture(500, 700)}
    made["calibration"] = calibrations(all_scouts=0.5)
    results = sources(folder, [trial(600, name=name) for name in "123"], **made | tables)
    return Assessment(add_json(results, folder, forecast_curves=[CURVE], races=[CURVE]))


@pytest.mark.parametrize(
    ("by", "rejected"),
    [({}, []), ({"colony": "departures"}, ["recruit"]), ({"extrapolated": False}, ["recruit"])],
)
def test_a_misfit_rejects_the_forecast_only_in_a_role_that_it_uses(tmp_path, by, rejected):
    assessment = assessed(tmp_path, by=by, fit=misfit("recruit"))
    assert assessment.forecast_rejected_roles == rejected
    assert (assessment.trusted_prediction is None) == bool(rejected)


def test_a_rejected_assumed_size_gives_way_to_the_likeliest(tmp_path):
    assessment = assessed(tmp_path, by={"colony": "assumed_n"}, n_fit=sizes("scout", [2, 1, 3]))
    assert assessment.timing_fault is TimingFault.ASSUMED_SIZE
    assert assessment.trusted_prediction.race.n_ants == 2


@pytest.mark.parametrize("by", [{"colony": "departures"}, {"colony": "assumed_n", "walk": "fitted"}])
def test_the_fit_of_the_size_says_nothing_of_another_colony_or_walk(tmp_path, by):
    assert assessed(tmp_path, by=by, n_fit=sizes("scout", [2])).timing_fault is None


@pytest.mark.parametrize(
    ("colony", "p_as_left", "fault"),
    [
        ("given_n", 0.5, TimingFault.LATE_DEPARTURES),
        ("given_n", 0.01, TimingFault.UNEXPLAINED),
        ("departures", 0.5, TimingFault.UNEXPLAINED),
    ],
)
def test_late_departures_are_blamed_only_if_they_mend_a_fixed_colony(tmp_path, colony, p_as_left, fault):
    tests = calibrations(all_scouts=0.01, departures=p_as_left)
    assert assessed(tmp_path, LATE, {"colony": colony}, calibration=tests).timing_fault is fault


@pytest.mark.parametrize(("p_as_left", "claimed"), [(0.4, True), (0.5, False)])
def test_the_same_colony_is_not_claimed_twice(tmp_path, p_as_left, claimed):
    claims = assessed(tmp_path, calibration=calibrations(all_scouts=0.5, departures=p_as_left)).claims
    assert ("first_capture_departures" in {claim.id for claim in claims}) == claimed


@pytest.mark.parametrize(("role", "verdict"), [("scout", "not settled"), ("recruit", "supported")])
def test_the_times_of_a_rejected_role_are_never_supported(tmp_path, role, verdict):
    tests = [row | {"n": 200} for row in calibrations(all_scouts=0.5)]
    claims = {claim.id: claim for claim in assessed(tmp_path, calibration=tests, fit=misfit(role)).claims}
    assert (claims["first_capture"].verdict, claims["paper_walk"].checked) == (verdict, True)


@pytest.mark.parametrize(("plausible", "explained"), [([2], True), ([5], False)])
def test_only_a_rejected_size_needs_an_explanation(tmp_path, plausible, explained):
    claims = assessed(tmp_path, n_fit=sizes("scout", plausible), n_explanations=explanations()).size_claims
    assert ("explanation" in {claim.id for claim in claims}) == explained
