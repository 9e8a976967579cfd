title: The nine trials, in the real maze
arena: {kind: senilis} # the real maze, with its nest
walkers: # as published
  scout: {r: 0.1039, l: 0.1008, b: 0.0358, c: 0.7595}
  recruit: {r: 0.0818, l: 0.0821, b: 0.0539, c: 0.7822}
assumed_ants: 5
reference_activity: reference_activity.csv # ten other trials in this maze
notes:
  - >-
    The nine trials are the Bartumeus laboratory's (CEAB-CSIC, August 2018, Aphaenogaster senilis), and the
    capture times come from its records (Pol Fernández-López, github.com/Polfe94/AnTracks, commit e904464).
    Their tracks and colony sizes are not available to us, so the walkers are the published ones and N is
    assumed. Times run from the start of the video, which may be minutes before the first ant left the nest.
    The laboratory marks the clock offset of experiment 6 as a guess, and one of its times as wrong.
  - >-
    Unlike the study "paper", this one uses the real maze, all six junctions of each patch, each patch's own
    capture time, and ρ estimated from the counts.
  - >-
    The counts of ants are means over 3 minutes in ten other trials of the same maze and summer, worked out
    from the laboratory's counts in the same repository. Those trials had food in fixed places, and the counts
    include both roles. When their food was found is not known to us: found_s is assumed, as the start of the
    first mean of 5 or more. The paper sets experiment 2 apart, whose first capture took two hours. For so late
    a capture to be likely, trials would have to differ more than the ten counted ones do.
  - >-
    The paper's own clock probably started at the first ant seen, as the laboratory's export for it does. Its
    observed times would then be some minutes shorter than these.
