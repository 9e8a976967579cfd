"""Each package imports only those before it, so that the library reads in the order of the method."""

import ast
import re

import honeywalk as hw
from honeywalk.project import LIBRARY

ORDER = """
errors arrays limits names clock vocabulary words seeds results tables project
stats lattice walk passage theory files study tracks estimate model
simulate answers compare uncertainty forecast design assessment plots report reference cli pipeline
""".split()  # noqa: SIM905


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{name.name}" for name in node.names)
        elif isinstance(node, ast.Import):
            yield from (name.name for name in node.names)


def test_packages_import_only_those_before_them():
    backwards, n_imports = [], 0
    for path in LIBRARY.rglob("*.py"):
        if (importer := path.relative_to(LIBRARY).parts[0].removesuffix(".py")).startswith("__"):
            continue
        for package, used, *_ in (f"{name}.".split(".") for name in imported(path)):
            if package == "honeywalk" and used != "__version__":
                n_imports += 1
                if ORDER.index(used) > ORDER.index(importer):
                    backwards.append(f"{path.relative_to(LIBRARY)} imports {used}")
    assert n_imports > 500
    assert not backwards


WALKS = LIBRARY / "model" / "walks"
KINDS = {path.stem for path in WALKS.glob("[a-z]*.py")}
# The only lines that may ask which walk they have. None of them chooses how a walk is fitted or used.
MAY_ASK = {
    # The default walk adds no column to the tables.
    ("honeywalk/names.py", "kind == PAPER"),
    # The paper's walk alone can be given, so it needs no tracks and its files come from other rules.
    ("honeywalk/pipeline/products.py", "kind != PAPER"),
    ("honeywalk/study/load.py", "settings['walk'] != PAPER"),
    ("honeywalk/study/load.py", "settings['walk'] == PAPER"),
    # The closed forms hold for the paper's walker alone, and refuse any other.
    ("honeywalk/theory/checks.py", "isinstance(walker, Walker)"),
}


def questions_about_the_walk(source):
    """The comparisons with a kind of walk, and the tests of a walker's or a walk model's class."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            if re.search(r"(Walk|Walker|WalkModel)\b", ast.unparse(node.args[1])):
                yield ast.unparse(node)
        elif isinstance(node, ast.Compare | ast.MatchValue):
            sides = [node.left, *node.comparators] if isinstance(node, ast.Compare) else [node.value]
            terms = {ast.unparse(term) for side in sides for term in getattr(side, "elts", [side])}
            if terms & {"walk.kind", "results.walk.kind", *map(repr, KINDS), *map(str.upper, KINDS)}:
                yield ast.unparse(node)


def test_no_caller_asks_which_walk_it_has():
    asking = ["x == 'fitted'", "x in (PAPER, y)", "walk.kind != x", "isinstance(x, Walker | FittedWalk)"]
    assert list(questions_about_the_walk("\n".join(asking))) == asking
    found = {
        (path.relative_to(LIBRARY.parent).as_posix(), question)
        for path in LIBRARY.parent.rglob("*.py")
        if WALKS not in path.parents
        for question in questions_about_the_walk(path.read_text(encoding="utf-8"))
    }
    assert not found - MAY_ASK


def test_a_new_walk_is_one_module():
    """Only the list of exported names mentions the uniform walk."""
    sources = (path for pattern in ("*.py", "*.smk") for path in LIBRARY.parent.rglob(pattern))
    mentions = re.compile(r"Uniform(Walk|Estimator)|walks\.uniform|[\"']uniform[\"']")
    naming = {path for path in sources if mentions.search(path.read_text(encoding="utf-8"))}
    # It is also the yardstick of chance, whichever walk a study uses.
    naming -= {LIBRARY / "answers" / "study.py", LIBRARY / "names.py"}
    assert naming == {WALKS / "uniform.py", LIBRARY / "__init__.py"}


def test_every_exported_name_is_found():
    assert all(getattr(hw, name).__name__ == name for name in hw.__all__)


def test_the_documented_import_paths_work():
    from honeywalk.compare.summaries import paired_test
    from honeywalk.project import SNAKEFILE
    from honeywalk.results import read_table
    from honeywalk.tracks.formats._base import Options, Samples, TrackSource
    from honeywalk.tracks.formats._long import read_long
    from honeywalk.tracks.read import read_file

    assert SNAKEFILE.is_file()
    assert all(map(callable, [read_table, read_file, paired_test, Options, Samples, TrackSource, read_long]))
