from pathlib import Path

from made import ROOT


def test_a_project_has_sound_examples_and_no_path_of_this_machine(honeywalk, tmp_path):
    assert honeywalk("init", "deep/my project").status == 0
    project = tmp_path / "deep" / "my project"
    assert sorted(path.name for path in (project / "data").iterdir()) == ["maze", "paper", "simulated"]
    assert (project / "config/config.yaml").read_bytes() == (ROOT / "config/config.yaml").read_bytes()
    assert (project / "workflow/profiles/slurm/config.yaml").is_file()
    assert str(ROOT) not in (project / "Snakefile").read_text()
    assert honeywalk("check", *(project / "data").iterdir()).status == 0


def test_the_examples_can_be_left_out(honeywalk):
    assert honeywalk("init", ".", "--no-examples").status == 0
    assert list(Path("data").iterdir()) == []


def test_nothing_is_overwritten_and_no_table_joins_a_users_study(honeywalk, snapshot):
    for name in ("config/config.yaml", "data/paper/study.yaml", ".gitignore"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("mine")
    before = snapshot()
    status, text = honeywalk("init", ".")
    after = snapshot()
    assert status == 0
    assert "  - data/paper\n" in text
    assert before.items() < after.items()
    assert [path.name for path in Path("data/paper").iterdir()] == ["study.yaml"]
    assert honeywalk("init", ".").status == 0
    assert snapshot() == after


def test_a_dangling_link_is_not_written_through(honeywalk):
    Path("Snakefile").symlink_to("elsewhere")
    assert honeywalk("init", ".").status == 1
    assert not Path("elsewhere").exists()


def test_another_workflow_or_a_file_in_the_way_is_refused(honeywalk, snapshot):
    Path("Snakefile").write_text("rule mine:\n")
    before = snapshot()
    for folder, message in ((".", "belongs to another workflow"), ("Snakefile", "is not a folder")):
        status, text = honeywalk("init", folder)
        assert status == 1
        assert message in text
    assert snapshot() == before
