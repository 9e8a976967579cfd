"""The columns that many result tables have."""

import math

NAN = math.nan


class SharedColumns:
    """These columns mean the same wherever a table does not describe them itself.

    Columns
    -------
    note
        Why a cell of the row is empty, or what else to know before using it.
    data
        Whether the study's data are `observed` or `simulated`.
    n_ants
        N, the number of ants that search in the model.
    n_source
        Whether N was `given`, `estimated` or `assumed`. A summary of several trials names the weakest.
    rho_source
        The same for ρ, the chance of taking food. It is `arrival` where all of a trial's patches are [timed
        by arrival](uncertainty.md#arrivals).
    walk
        The walk behind the table, `fitted` or `uniform`. The column is added only under that
        [setting](fitted-walk.md), to the tables that then use that walk.
    time_unit
        It is `moves`, and is added only where visits were scored without times. Columns that end in `_s` then
        count moves and not seconds.
    """
