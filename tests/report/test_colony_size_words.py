import pytest

from honeywalk.assessment.study import Assessment
from honeywalk.plots import colony_size as picture
from honeywalk.report.claims import in_words
from honeywalk.report.colony_size import findings
from tabled import clauses, explanations, numbers, sizes, sources, trial, variants


def claims(study):
    return [in_words(claim, study) for claim in Assessment(study).size_claims]


def test_each_role_gets_its_own_reason(tmp_path):
    study = sources(tmp_path, n_fit=sizes("scout", [1, 2]) + sizes("recruit", [3, 4, 5, 6]))
    rejected, unsettled = claims(study)
    assert "5 ants (scouts)" in rejected.statement
    assert "N = 1 or 2" in rejected.reason
    assert "N = 3 to 6" in unsettled.reason
    assert numbers(clauses(findings(study)[:1], "is higher by")[0]) == [0.001, 1, 10]


def test_nothing_is_said_of_a_known_size(tmp_path):
    study = sources(tmp_path, [trial(600, n_source="given")], n_fit=sizes("scout", [1], "given"))
    assert (claims(study), findings(study)) == ([], [])


@pytest.mark.parametrize(
    ("scores", "p", "words"),
    [
        ((-50, -51, -52), (0.5, 0.5, 0.5), "within 2.0"),
        ((-51, -50, -59), (0.5, 0.007, 0.5), "rejects late departures (p = 0.007)"),
        (
            (-59, -58, -50),
            (0.5, 0.5, 0.5),
            "is a pull to the nest, whose log-likelihood is higher than the next best by 8.0",
        ),
        ((-59, -58, -50), (0.5, 0.5, 0.01), "rejects a pull to the nest"),
    ],
)
def test_an_explanation_is_given_with_its_lead_and_calibration(tmp_path, scores, p, words):
    study = sources(tmp_path, n_fit=sizes("scout", [1]), n_explanations=explanations(scores, p))
    assert words in claims(study)[-1].reason
    assert "every 10.0 min on average (5.0 min to 20.0 min)" in " ".join(findings(study))


def test_a_lead_that_hangs_on_one_trial_is_said_to(tmp_path):
    rows = explanations((-59, -58, -50), least_lead=0.8)
    claim = claims(sources(tmp_path, n_fit=sizes("scout", [1]), n_explanations=rows))[-1]
    assert numbers(claim.reason) == [8, 0.8]


def test_conclusions_cover_the_plausible_sizes_and_name_those_not_ranked(tmp_path):
    # The variants with recruits first lead throughout, but no size is plausible for recruits.
    ranks = {9: [3, 4, 1, 2, 5, 6, 7, 8], 10: [5, 6, 1, 2, 3, 4, 7, 8], 5: [1, 2, 3, 4, 5, 6, 7, 8]}
    swept = [
        row | {"n_ants": n}
        for n, own in ranks.items()
        for row in variants(rank=own, likelihood_rank=ranks[10])
    ]
    nearer = [
        {"role": "scout", "n_ants": n, "search": search, "n": 9, "n_mean_nearer": n - less}
        for n in (5, 9, 10, 11, 12)
        for search, less in (("winning_patch", 5), ("race", 3))
    ]
    n_fit = sizes("scout", [9, 10, 11, 12]) + sizes("recruit", [])
    text = " ".join(findings(sources(tmp_path, n_fit=n_fit, sensitivity=swept, n_mode_or_mean=nearer)))
    assert "L2 belongs to “nest to patch” at N = 9 and “patch to patch” at N = 10" in text
    assert "likelihood belongs to “patch to patch” at N = 9 or 10" in text
    assert "not ranked at N = 11 or 12" in text
    assert "No N up to 30 fits" in text
    assert "4 to 7 of 9" in clauses([text], "first-found patch")[0]
    assert "6 to 9 of 9" in clauses([text], "all patches")[0]


def test_the_figure_draws_an_open_interval_and_an_empty_study(tmp_path):
    points = [
        {
            "role": "scout",
            "explanation": row["explanation"],
            "value": k * row["estimate"],
            "log_likelihood": -50 - k,
        }
        for row in explanations()
        for k in (1, 2, 3)
    ]
    full = sources(tmp_path, n_fit=sizes("scout", [1]), n_explanations=explanations(), n_profiles=points)
    picture.draw(full, [tmp_path / "full.png"])
    picture.draw(sources(tmp_path), [tmp_path / "empty.png"])
    assert (tmp_path / "full.png").stat().st_size > 2 * (tmp_path / "empty.png").stat().st_size
