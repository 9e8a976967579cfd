title: The nine trials, as published
arena: {kind: cells, n1: 23, n2: 14}
nest: "12,1,p"
walkers: # as published
  scout: {r: 0.1039, l: 0.1008, b: 0.0358, c: 0.7595}
  recruit: {r: 0.0818, l: 0.0821, b: 0.0539, c: 0.7822}
rho: 0.82
assumed_ants: 5
notes:
  - >-
    The nine trials are the Bartumeus laboratory's (CEAB-CSIC, August 2018, Aphaenogaster senilis), and the
    capture times come from its records (Pol Fernández-López, github.com/Polfe94/AnTracks, commit e904464).
    Their tracks and colony sizes are not available to us, so the walkers are the published ones and N is
    assumed. Times run from the start of the video, which may be minutes before the first ant left the nest.
    The laboratory marks the clock offset of experiment 6 as a guess, and one of its times as wrong.
  - >-
    The paper calls each experiment's first-listed site the first found, so that site takes the earlier of the
    two times. The laboratory's record has the other patch captured first in experiments 2, 6, 7 and 9, and we
    cannot tell why. Pairing the sites with the laboratory's patches is our inference from their positions,
    least sure in experiment 3.
