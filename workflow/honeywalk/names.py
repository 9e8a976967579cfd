"""The fixed vocabulary of settings and result tables."""

from itertools import product

ROLES = ("scout", "recruit")
TURNS = ("r", "l", "b", "c")
COUNTS = [f"n_{turn}" for turn in TURNS]
STRATEGIES = ("nest_to_patch", "patch_to_patch")
VARIANT = ["strategy", "first_role", "second_role"]
VARIANTS = list(product(STRATEGIES, ROLES, ROLES))


def variant_name(strategy: str, first_role: str, second_role: str) -> str:
    return f"{strategy.replace('_', ' ')}, {first_role}s then {second_role}s"
