"""Each package imports only those before it, so that the library reads in the order of the method."""

import ast

import honeywalk as hw
from honeywalk.project import LIBRARY

ORDER = """
errors arrays limits names clock words seeds results tables project
stats lattice walk passage theory files study tracks estimate model
simulate compare uncertainty design assessment plots report cli pipeline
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
        if (own := path.relative_to(LIBRARY).parts[0].removesuffix(".py")).startswith("__"):
            continue
        for package, used, *_ in (f"{name}.".split(".") for name in imported(path)):
            if package == "honeywalk" and used != "__version__":
                n_imports += 1
                if ORDER.index(used) > ORDER.index(own):
                    backwards.append(f"{path.relative_to(LIBRARY)} imports {used}")
    assert n_imports > 500
    assert not backwards


def test_every_exported_name_is_found():
    assert all(getattr(hw, name).__name__ == name for name in hw.__all__)


def test_the_documented_import_paths_of_format_1_work():
    from honeywalk.project import SNAKEFILE
    from honeywalk.results import read_table
    from honeywalk.tracks.read import read_file

    assert SNAKEFILE.is_file()
    assert callable(read_table) and callable(read_file)
