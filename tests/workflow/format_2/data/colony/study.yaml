title: Simulated visits and made-up captures
arena: {kind: rectangle, columns: 6, rows: 4}
nest: [303, 0]
scout_distance_mm: 0
n_draws: 39
walk: fitted
fitted_walk: {n_draws: 5}
