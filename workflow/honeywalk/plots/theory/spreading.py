"""Mean squared displacement and distinct sites, for the published walkers or those of a study."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from honeywalk.clock import SECONDS, Clock
from honeywalk.names import ROLES
from honeywalk.plots import style
from honeywalk.plots.theory.common import DOT, Paths, Rows, Tables, distinct, inset, key, pick, runs

LAST_STEP, LAST_INSET_STEP = 100, 20
LINES = {"": "-", "_directed": "--", "_diffusive": ":"}
INSET_CURVES = {"directed": "--", "diffusive": ":", "circular": "-."}
LIMITS = "Each limit keeps its role's c: directed has b = 0 and r = l, diffusive has r = l = b."


def draw_spreading(paths: Paths, tables: Tables) -> None:
    exact, dots = tables["spreading"], tables["spreading_simulated"]
    note = (
        f"Unbounded honeycomb, published walkers. Lines are exact; dots are simulated ({runs(dots)} walks "
        f"each). {LIMITS} The inset has c = 0; its circular walker has r = 1."
    )
    with style.figure(paths, 3.3, footnote=note) as page:
        sites = _panels(page, exact, dots, step_s=1, fit="published")
        sites.set_ylim(top=1.45 * sites.get_ylim()[1])
        small = inset(sites, (0.13, 0.6, 0.38, 0.38))
        for name, line in INSET_CURVES.items():
            _curve(small, exact, dots, name, "distinct_sites", LAST_INSET_STEP, 1, "black", line)
            end = pick(exact, "distinct_sites", walker=name, time=LAST_INSET_STEP)[0][0]
            small.annotate(
                name, (LAST_INSET_STEP, end), (3, 0), textcoords="offset points", size=6.5, va="center"
            )
        small.set(xlabel="Steps", ylabel="Sites", xlim=(0, LAST_INSET_STEP + 0.4), ylim=(0, None))


def draw_study_spreading(
    paths: Paths,
    rows: Rows,
    time_step_s: float,
    simulated: bool,
    roles: Sequence[str] = ROLES,
    clock: Clock = SECONDS,
) -> None:
    sources = {row["walker"]: row["source"] for row in rows}
    notes = ["Simulated data."] if simulated else []
    if rows:
        notes.append(
            f"Exact curves on an unbounded regular honeycomb, in steps of {clock.step(time_step_s)}. {LIMITS}"
        )
    for role in roles if rows else ():
        notes.append(
            f"The {role}s' probabilities are {sources[role]}."
            if role in sources
            else f"No step of a {role} was counted, so {role}s have no curves."
        )
    with style.figure(paths, 3.1 if rows else 1.5, footnote=" ".join(notes)) as page:
        if rows:
            _panels(page, rows, [], time_step_s, fit="this study")
            for axes in page.axes:
                axes.set_xlabel(f"Time ({clock.short})")
        else:
            page.add_subplot().set_axis_off()
            style.say_empty(page, "There is no walker to spread. The notes in turning.csv say why.")


def _panels(page: Figure, exact: Rows, dots: Rows, step_s: float, fit: str) -> Axes:
    roles = [role for role in ROLES if role in distinct(exact, "walker")]
    msd, sites = page.subplots(1, 2)
    for axes, column in ((msd, "msd"), (sites, "distinct_sites")):
        for role in roles:
            for suffix, line in LINES.items():
                _curve(
                    axes,
                    exact,
                    dots,
                    role + suffix,
                    column,
                    LAST_STEP,
                    step_s,
                    style.ROLE_COLOURS[role],
                    line,
                )
        axes.set(xlabel="Time (s)", xlim=(0, 1.02 * LAST_STEP * step_s), ylim=(0, None))
    msd.set_ylabel("Mean squared displacement (cells²)")
    sites.set_ylabel("Mean number of distinct sites")
    msd.set_title("(a) Displacement", loc="left")
    sites.set_title("(b) Sites visited", loc="left")
    keys = [key(f"{role}s", style.ROLE_COLOURS[role], linewidth=4) for role in roles]
    keys += [key(f"{end[1:]} limit" if end else fit, linestyle=line) for end, line in LINES.items()]
    if dots:
        keys.append(key("simulated", **DOT))
    msd.legend(handles=keys, loc="upper left")
    return sites


def _curve(
    axes: Axes,
    exact: Rows,
    dots: Rows,
    name: str,
    column: str,
    last: int,
    step_s: float,
    colour: str,
    line: str,
) -> None:
    for rows, look in ((exact, {"linestyle": line}), (dots, DOT)):
        times, values = pick(rows, "time", column, walker=name)
        axes.plot(times[times <= last] * step_s, values[times <= last], color=colour, **look)
