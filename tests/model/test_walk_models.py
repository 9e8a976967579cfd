"""What the walk models read from a study's tables."""

from tabled import sources


def test_each_role_has_the_terms_that_were_chosen_for_it(tmp_path):
    rows = [("scout", "plain", False), ("scout", "home", True), ("recruit", "waits", True)]
    walks = [{"role": role, "terms": terms, "chosen": chosen} for role, terms, chosen in rows]
    walk = sources(tmp_path, walks=walks).walks["fitted"]
    assert [walk.terms(role) for role in ("scout", "recruit", "all")] == ["home", "waits", ""]
