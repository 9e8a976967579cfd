"""Sizes past which input is refused. Each lies well above real use."""

MAX_TRACK_FILE_BYTES = 8 * 2**30
MAX_SHEET_BYTES = 64 * 2**20
MAX_JUNCTIONS = 200_000
# Junctions times the most corridors at any one.
MAX_PORTS = 20_000_000
MAX_TIME_SPAN_S = 366 * 24 * 3600
MAX_CURVE_STEPS = 5_000_000
# Of one simulated trial, and of a simulated study.
MAX_SIMULATED_SAMPLES, MAX_SIMULATED_TRACKS = 50_000_000, 200_000
MAX_SIMULATED_STUDY_SAMPLES, MAX_SIMULATED_TRIALS = 1_000_000_000, 10_000
# Of one call of `simulate_visits`: the steps of each walker, and of all together.
MAX_SIMULATED_STEPS, MAX_SIMULATED_WALKER_STEPS = 20_000_000, 2_000_000_000
