"""Compares a simulated study's true values with the workflow's estimates."""

from typing import Any

import pandas as pd

from honeywalk.estimate.turning import estimate_role
from honeywalk.names import ROLES, TURNS
from honeywalk.simulate.trials import true_walkers


def role_confusion(tracks: pd.DataFrame) -> pd.DataFrame:
    """Count the tracks by their `true_role` and their assigned `role`."""
    rows = [
        (true, assigned, int(((tracks["true_role"] == true) & (tracks["role"] == assigned)).sum()))
        for true in ROLES
        for assigned in ROLES
    ]
    return pd.DataFrame(rows, columns=["true_role", "assigned_role", "n_tracks"])


def recovery(tracks: pd.DataFrame, rho: float | None, truth: dict[str, Any]) -> pd.DataFrame:
    """The true turning chances and ρ, beside their estimates.

    Estimates from the true roles test the estimator alone. Those from the assigned roles also test the 25 cm
    rule that assigns them.
    """
    rows = []
    for role, walker in true_walkers(truth).items():
        assigned, known = (
            estimate_role(tracks, role),
            estimate_role(tracks.assign(role=tracks["true_role"]), role),
        )
        rows += [
            (role, turn, getattr(walker, turn), getattr(assigned, turn), getattr(known, turn))
            for turn in TURNS
        ]
    rows.append(("", "rho", truth["rho"], rho, rho))
    return pd.DataFrame(rows, columns=["role", "quantity", "true", "estimated", "estimated_on_true_roles"])
