import os
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run side by side, and idle BLAS threads spin. This comes before numpy is first imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["HONEYWALK_FAIL_ON_DEPRECATION"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    """The folder of other people's real files, which the repository does not hold."""
    folder = os.environ.get("HONEYWALK_SAMPLES")
    if not folder:
        pytest.skip("needs real sample files: set HONEYWALK_SAMPLES to their folder")
    assert Path(folder).is_dir(), f"HONEYWALK_SAMPLES is {folder}, which is not a folder"
    return Path(folder).resolve()
