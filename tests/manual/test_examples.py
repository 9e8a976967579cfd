"""The manual's Python, and its samples of files."""

import ast
import re
from types import ModuleType

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.study.load import load_study
from honeywalk.tracks.read import formats
from made import SMALL, geometric_walks, write_study
from pages import PAGES, blocks, blocks_of, rounds_to

FOLLOWED = {
    "python",
    "python format",
    "python snakefile",
    "sh dry-run",
    "csv visits",
    "csv experiments",
    "yaml study",
}
LEFT_ALONE = {"sh not-run", "text example"}
# These pages are followed from top to bottom, by other tests or by benchmarks/slurm.sh.
RECIPES = {
    f"docs/{name}.md" for name in ("guide", "colony", "counts", "many-trials", "laboratory-tracks", "cluster")
}
TRACK = "ant,time_s,x,y\n1,0,303,0\n"


def test_no_block_escapes_unmarked():
    found = {block.kind for page in set(PAGES) - RECIPES for block in blocks_of(page)}
    assert FOLLOWED <= found <= FOLLOWED | LEFT_ALONE


def readers_maze(folder):
    """The `xy`, `edges` and tracks.csv that the library's page expects its reader to have."""
    arena = hw.Arena.rectangle(3, 2)
    walks = geometric_walks(arena, [0.1, 0.1, 0.04, 0.76], 3, 300, np.random.default_rng(0), 0)
    nodes = np.repeat(walks, 30, axis=1)
    (ant, frame), (x, y) = np.indices(nodes.shape), arena.xy[nodes.ravel()].T
    table = pd.DataFrame({"ant": ant.ravel(), "frame": frame.ravel(), "x": x, "y": y})
    table.to_csv(folder / "tracks.csv", index=False)
    return {"xy": arena.xy, "edges": arena.corridors}


@pytest.mark.parametrize("page", sorted({block.page for block in blocks("python")}))
def test_python_gives_the_numbers_in_its_comments(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, n_compared = readers_maze(tmp_path), 0
    code = "".join(block.code for block in blocks("python") if block.page == page)
    for statement in ast.parse(code).body:
        comment = code.splitlines()[statement.end_lineno - 1].partition("  # ")[2]
        if not re.match(r"\[?\d", comment):
            exec(ast.unparse(statement), names)
            continue
        result = eval(ast.unparse(statement), names)
        values = np.hstack(result if isinstance(result, tuple) else [result])
        for value, shown in zip(values, re.findall(r"\d[\d.]*", comment), strict=True):
            assert rounds_to(value, shown), (value, comment)
            n_compared += 1
    assert n_compared


def test_the_added_format_reads_its_file(tmp_path, monkeypatch):
    (block,), module = blocks("python format"), ModuleType("mytracker")
    exec(block.code, vars(module))
    monkeypatch.setitem(formats(), "mytracker", module)
    (tmp_path / "a.csv").write_text("tick,blob,cx,cy\n30,a,1,2\n")
    assert hw.read_tracks(tmp_path / "a.csv", fps=10).to_numpy().tolist() == [["a", 3, 1, 2]]


def test_the_table_of_visits_is_read(tmp_path):
    (tmp_path / "a.csv").write_text(blocks("csv visits")[0].code)
    assert hw.read_tracks(tmp_path / "a.csv").site.tolist() == ["entrance", "12"]


@pytest.mark.parametrize("block", blocks("csv experiments"), ids=lambda block: block.page)
def test_tables_of_experiments_are_accepted(block, tmp_path):
    write_study(tmp_path / "s", SMALL, experiments=block.code)
    for row in block.code.splitlines()[1:]:
        path = tmp_path / "s" / row.split(",")[1].replace("*", "1")
        path.parent.mkdir(exist_ok=True)
        path.write_text(TRACK)
    assert [experiment.name for experiment in load_study(tmp_path / "s").experiments] == ["1", "2", "3"]


def test_the_settings_are_accepted(tmp_path):
    nodes = "node,x,y\na,1400,360\nb,1731,360\n"
    tables = {"nodes": nodes, "experiments": "experiment,tracks\n1,seen.csv\n", "seen": TRACK}
    study = load_study(write_study(tmp_path / "s", blocks("yaml study")[0].code, **tables))
    assert study.maze.nest == 1
