# Every default. A study's study.yaml overrides any of them but those of the last section.
# Lengths are mm and times are seconds. config/README.md explains how to describe a study.

# --- Reading tracks
tracks:
  format: auto # or table, laboratory, mot, idtrackerai, sleap, deeplabcut, trex, animalta, toxtrac, ethovision,
  # trackmate, bonsai, eztrack, movement, yolo, boxes, wide, visits
  fps: null # needed only where a file has frames and no times
  columns: null # for any long table, such as {ant: id, time_s: t, x: cx, y: cy}
  bodypart: null # pose formats; null takes the mean of the parts present
  min_likelihood: null # pose formats; points under it are dropped and counted
  time_unit: null # s, ms, us, ns, min, h or days; null takes the unit in the header, or else seconds
  untracked_ids: null # ids that mark no animal; null drops -1, None, nan, null and <NA>, and [] keeps every id
  boxes: null # corners, corner_size or centre_size; null goes by the columns' names and values
  picture_px: null # [width, height], which turns the fractions in YOLO's label files into pixels
max_off_maze: 0.2 # a larger share of samples off the maze is an error; 1 allows any
calibration: affine # the map fitted to calibration.csv; perspective adds a tilted camera, and lens also radial distortion

# --- A study of many trials (config/README.md)
per_experiment: null # false works the trials in batches; null does so with tracks.file and over 100 trials
unit: colony # the column of experiments.csv that marks trials as not independent, such as individual
practice: null # the column that counts an animal's trials with this goal, from 1
animals: animals # the plural word for the animals in the report of such a study, such as mice

# --- From tracks to visits
snapping: auto # nearest junction, or corridors; auto takes nearest only where the maze's shape makes it right
reach_mm: null # along corridors, a visit begins this near to a junction; null takes half the shortest corridor
arm_entry_mm: null # an arm that leads to a dead end is visited from this depth on; null treats it as any corridor
captures: listed # or tracks: a patch with no capture time takes the first arrival of any track

# Off by default, so that the default is the paper's method.
cleaning:
  mend: false # true removes or cuts the specks, jumps and other troubles that doubts.csv lists
  hysteresis: 0 # change junction only when another is nearer by this many corridors; try 0.2
  min_track_s: 0 # drop shorter tracks
  max_speed_mm_s: null # split a track wherever it moves faster

# --- Estimating the walk
time_step_s: 1
scout_distance_mm: 250 # a track whose mean distance to the nest exceeds this is a scout; 0 makes one role
nest_radius_mm: null # a track that begins this near to the nest is a new ant; null takes 1.5 corridors
turns_at: interior # count steps at three-corridor junctions only, or at `all`
estimate_from: whole_trial # or exploration: walkers and roles come from the tracks before the first capture

# --- The fitted walk (docs/fitted-walk.md)
walk: paper # or fitted, or uniform: the walk behind the curves, strategies, L2, likelihood and design
fitted_walk:
  step_s: null # null takes a step that few visits fall short of
  terms: null # such as [waits, home]; null chooses among waits, memory, home, place, goal, modes and practice on held-out animals
  n_draws: 12 # resampled walks behind each interval; with 39 or more they are percentiles

# --- How many ants were out, and since when
activity: null # a table experiment,time_s,n_ants of the ants counted in the study's own trials
reference_activity: null # a table trial,time_s,n_ants and optionally found_s, for other trials of this set-up
time_zero: start_s # or first_ant: each trial's times run from the first ant seen

# --- Values that replace an estimate, or stand in for one that cannot be made
walkers: {} # such as {scout: {r: 0.1039, l: 0.1008, b: 0.0358, c: 0.7595}}
walker_step_s: 1 # the step of given walkers; it must equal time_step_s
rho: null
assumed_rho: 0.82 # the paper's; used only where rho is neither given nor in the food records
assumed_ants: 5 # used only where N is neither given nor in the tracks

# --- Uncertainty, and planning the next experiment
seed: 1 # of every random draw
n_draws: 199 # resampled walkers behind the intervals of each mode, median and mean
design:
  n_ants: null # null takes the median N of the study's experiments, or assumed_ants
  duration_s: 10800
  first_role: scout # the roles under which the two strategies are to be told apart
  second_role: scout
  n_studies: 1000 # simulated studies behind each power

# --- Simulated studies
simulation:
  enabled: false # true generates each experiment's tracks and food events
  walkers: {} # the true walkers; a role left out takes the paper's
  rho: 0.82
  strategy: nest_to_patch
  first_role: scout
  second_role: scout
  n_searchers: 5
  mean_departure_s: 300 # each searcher leaves after an exponential wait with this mean
  outings_per_hour: 60 # short outings by recruits, which ignore food
  mean_outing_s: 45
  noise_mm: 3 # standard deviation of each coordinate
  lost_frames: 0.02 # share of frames with no position
  mean_fragment_s: 600 # mean time until the tracker gives an ant a new identity
  items_per_patch: 6

# --- For the whole project
data_dir: data
results_dir: results
theory:
  enabled: true # false leaves the theory out of the default run; it is still the target `theory`
  n_simulations: 20000 # behind each simulated curve; the paper used 1000000
