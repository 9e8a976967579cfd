import pandas as pd
import pytest

from honeywalk.estimate.turning import pooled_turning
from honeywalk.names import COUNTS
from tabled import sources


@pytest.mark.parametrize(
    ("colonies", "units"),
    [
        ("", "tracks"),
        ("aaa", "tracks"),
        ("abb", "colonies"),
        ("aab", "colonies for scouts and tracks for recruits"),
    ],
)
def test_the_methods_name_what_was_really_resampled(tmp_path, colonies, units):
    """Scouts are seen in all three experiments, and recruits in the first two."""
    seen = [*((name, "scout") for name in "123"), *((name, "recruit") for name in "12")] * 8
    tracks = pd.DataFrame(
        [(*own, 10 + i, 20, 5, 90) for i, own in enumerate(seen)], columns=["experiment", "role", *COUNTS]
    )
    turning, _ = pooled_turning(tracks, {}, 0, colonies=dict(zip("123", colonies, strict=False)))
    settings = {"names_colonies": bool(colonies), "time_step_s": 1, "turns_at": "interior"}
    said = sources(tmp_path, None, settings, turning=turning.to_dict("records")).walk.methods()
    assert f"Their 95% intervals come from resampling whole {units}." in said
