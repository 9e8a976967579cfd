"""Which rules see the tracks cut at the first capture."""

import re

from made import SMALL, write_study
from projects import Project


def test_only_walkers_and_roles_come_from_the_cut_tracks(tmp_path):
    project = Project(tmp_path)
    write_study(
        project.data / "s",
        SMALL + "estimate_from: exploration\nsimulation: {enabled: true}\n",
        experiments="experiment,duration_s,group\nfed,600,a\nbare,600,b\n",
        patches="experiment,patch,x,y\nfed,p,303,100\n",
    )
    planned = project.run("--dry-run")
    inputs = re.findall(r"^rule (\w+?)(?:_\d)?:\n +input: (.*)", planned, re.M)
    cut = {rule for rule, files in inputs if "fed/exploration_" in files}
    assert cut == {"classify", "fit_walk", "check_fit", "compare_groups", "draw_figures"}
    assert "bare/exploration_" not in planned
