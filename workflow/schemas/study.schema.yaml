$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a study. config/config.yaml repeats their defaults, for users to edit.
type: object
additionalProperties: false
properties:
  title:
    type: string
    description: the heading of the report
    details: >-
      The heading of the report.
  notes:
    type: array
    items: {type: string}
    description: a list of paragraphs for the report
    details: >-
      A list of paragraphs of your own for the report.
  coordinates:
    type: object
    description: "the unit and direction of the study's coordinates, such as {mm_per_unit: 0.15, y_axis: down}"
    details: >-
      These settings give [the unit and direction](#coordinates) of all positions in the study, as in
      `{mm_per_unit: 0.15, y_axis: down}`.
    additionalProperties: false
    required: [mm_per_unit, y_axis]
    properties:
      mm_per_unit:
        type: number
        exclusiveMinimum: 0
        description: the length of one unit in mm
        details: >-
          The length in mm of one unit, such as one pixel.
      y_axis:
        type: string
        enum: [up, down]
        description: "where y grows; in a picture, down"
        details: >-
          The direction in which y grows, seen from above. In a picture's pixels it is `down`.
  arena:
    type: object
    description: "the maze, such as {kind: nodes, file: nodes.csv}"
    details: >-
      These settings describe [the maze](#arenas), as in `{kind: nodes, file: nodes.csv}`. Each kind takes
      only its own keys.
    additionalProperties: false
    required: [kind]
    properties:
      kind:
        type: string
        enum: [nodes, rectangle, cells, senilis]
        description: "the kind of maze, or its name"
        details: >-
          `nodes` is a maze of your own, and needs `file`. `rectangle` is rows of hexagons above a line of
          dead ends, and needs `columns` and `rows`. `cells` is the paper's N₁ × N₂ cells, whose junctions are
          named like `"12,1,p"`, and needs `n1` and `n2`. `senilis` is the Bartumeus laboratory's maze: a
          rectangle of 22 × 12 hexagons with its origin at (24.07, 1015), in mm with y up. It needs no
          `coordinates`, and its `nest` defaults to (1020, 1015).
      file:
        type: string
        description: "nodes: the table node,x,y"
        details: >-
          For `nodes`, the table of junctions, with the columns `node`, `x` and `y`.
      edges:
        type: [string, "null"]
        description: "nodes: the table a,b of corridors"
        details: >-
          For `nodes`, the table of corridors, with the columns `a` and `b`. Without it, junctions are joined
          if they are at most 1.3 times the median distance between nearest neighbours apart.
      by:
        type: string
        description: "nodes: a column of both the table of corridors and experiments.csv, such as layout. Each trial then has only the corridors of its layout, and one walk is fitted across them all"
        details: >-
          For `nodes`, a column of both the table of corridors and `experiments.csv`, such as `layout`. Each
          trial then has only its layout's corridors, so list a corridor once for every layout that has it.
          One walk is fitted across all the layouts.
      columns:
        type: integer
        minimum: 1
        description: "rectangle: the hexagons in a row"
        details: >-
          For `rectangle`, the number of hexagons in each row.
      rows:
        type: integer
        minimum: 1
        description: "rectangle: the rows of hexagons"
        details: >-
          For `rectangle`, the number of rows of hexagons.
      origin:
        type: array
        items: {type: number}
        minItems: 2
        maxItems: 2
        description: "rectangle: [x, y] of its lower left corner"
        details: >-
          For `rectangle`, the position `[x, y]` of its lower left corner.
      n1:
        type: integer
        minimum: 1
        description: "cells: the paper's N1"
        details: >-
          For `cells`, the paper's N₁, which is the number of cells along the first axis.
      n2:
        type: integer
        minimum: 1
        description: "cells: the paper's N2"
        details: >-
          For `cells`, the paper's N₂, which is the number of cells along the second axis.
      periodic:
        type: boolean
        description: "cells: true for a torus"
        details: >-
          For `cells`, whether opposite edges are joined into a torus. Otherwise they are walls.
      corridor_mm:
        type: number
        exclusiveMinimum: 0
        description: "rectangle, cells: the corridor length"
        details: >-
          For `rectangle` and `cells`, the length of a corridor in mm. It is 50 unless you give it.
    allOf:
      - if: {required: [kind], properties: {kind: {const: nodes}}}
        then: {required: [file], dependentRequired: {by: [edges]}, propertyNames: {enum: [kind, file, edges, by]}}
      - if: {required: [kind], properties: {kind: {const: rectangle}}}
        then: {required: [columns, rows], propertyNames: {enum: [kind, columns, rows, corridor_mm, origin]}}
      - if: {required: [kind], properties: {kind: {const: cells}}}
        then: {required: [n1, n2], propertyNames: {enum: [kind, n1, n2, periodic, corridor_mm]}}
      - if: {required: [kind], properties: {kind: {const: senilis}}}
        then: {propertyNames: {enum: [kind]}}
  nest:
    type: [array, string]
    items: {type: number}
    minItems: 2
    maxItems: 2
    description: '[x, y] near the nest junction, or a junction by name, such as "12,1,p"'
    details: >-
      The junction on which searches start. Give its name, such as `"12,1,p"`, or a position `[x, y]`, which
      stands for the nearest junction.
  tracks:
    type: object
    description: how to read the track files
    details: >-
      These settings say how to read the track files. [The page on formats](../docs/formats.md#options) says
      more about them.
    additionalProperties: false
    properties:
      file:
        type: string
        description: "one table of visits or positions for all trials, with a column experiment, in place of the column tracks of experiments.csv. Without a column ant, each trial has one animal"
        details: >-
          One table of visits or positions for all trials, with a column `experiment`. It takes the place of
          the column `tracks` in `experiments.csv`. Without a column `ant`, each trial has one animal. If the
          trials share a clock, give each its `start_s`.
      format:
        type: string
        default: auto
        description: "auto, or a format's name"
        details: >-
          The name of the files' format. With `auto`, it is recognised from their content.
      fps:
        type: [number, "null"]
        exclusiveMinimum: 0
        default: null
        description: frames per second
        details: >-
          The frames per second. It is needed only where a file has frames, but neither times nor a rate.
      columns:
        default: null
        type: [object, "null"]
        description: the file's own name for each column
        details: >-
          The file's own names for its columns, as in `{ant: id, x: pos_x}`.
        additionalProperties: false
        properties:
          ant: {type: string}
          time_s: {type: string}
          frame: {type: string}
          x: {type: string}
          y: {type: string}
          site: {type: string}
          x2: {type: string}
          y2: {type: string}
          width: {type: string}
          height: {type: string}
      time_unit:
        type: [string, "null"]
        enum: [s, ms, us, ns, min, h, days, null]
        default: null
        description: the unit of the files' times, in place of the one that their header states or else seconds
        details: >-
          The unit of the files' times. Without it, the unit is the one that their header states, or else
          seconds.
      untracked_ids:
        type: [array, "null"]
        items: {type: string}
        default: null
        description: the list of ids whose rows belong to no animal and are dropped, in place of -1, None, nan, null and <NA>
        details: >-
          The ids whose rows belong to no animal, and are dropped. Without it they are `-1`, `None`, `nan`,
          `null` and `<NA>`. An empty list keeps every id.
      boxes:
        type: [string, "null"]
        enum: [corners, corner_size, centre_size, null]
        default: null
        description: whether a box's four numbers are two corners, the top left corner and a size, or the centre and a size
        details: >-
          Whether a bounding box's four numbers are two corners, the top left corner and a size, or the centre
          and a size. Without it, the columns' names and values decide.
      picture_px:
        type: [array, "null"]
        items: {type: number, exclusiveMinimum: 0}
        minItems: 2
        maxItems: 2
        default: null
        description: the picture's width and height in pixels, which turn the fractions in YOLO's label files into pixels
        details: >-
          The picture's `[width, height]` in pixels, which turn the fractions in YOLO's label files into
          pixels.
      bodypart:
        type: [string, "null"]
        default: null
        description: the part to follow
        details: >-
          The body part to follow in a pose tracker's file. Without it, the parts that are present are
          averaged.
      min_likelihood:
        type: [number, "null"]
        minimum: 0
        default: null
        description: the lowest likelihood kept
        details: >-
          Points that the tracker scored lower than this are dropped, and counted.
  per_experiment:
    type: [boolean, "null"]
    default: null
    description: "true gives each trial its own jobs and files. false works the trials in batches, and makes one trial's files only on request. null chooses false if tracks.file is set and there are over 100 trials"
    details: >-
      With `true`, each trial has its own jobs and files. With `false`, the trials are [worked in
      batches](../docs/running.md#batches), and one trial's files are made only on request. Without it,
      batches are used if `tracks.file` is set and there are over 100 trials. Elsewhere `honeywalk check`
      suggests them for over 20.
  unit:
    type: string
    minLength: 1
    default: colony
    description: "the column of experiments.csv that marks trials as not independent, such as individual. Tests, intervals and held-out scores count these units, and the report uses the word"
    details: >-
      The column of `experiments.csv` that marks trials as not independent, such as `mouse`. Tests, intervals
      and held-out scores count these units, and the report uses the word.
  practice:
    type: [string, "null"]
    default: null
    description: "the column of experiments.csv that counts an animal's trials with this goal, from 1. It gives the walk's term practice and the learning curve. An empty cell is unknown"
    details: >-
      The column of `experiments.csv` that counts an animal's trials with this goal, from 1. It gives the
      learning curve and the fitted walk's term `practice`. An empty cell means unknown.
  animals:
    type: string
    minLength: 1
    default: animals
    description: "the plural word for the animals in the report of a study with one animal in each trial, such as mice or people"
    details: >-
      The report's plural word for the animals, such as `mice`, in a study with one animal in each trial.
  max_off_maze:
    type: number
    minimum: 0
    maximum: 1
    default: 0.2
    description: the largest share of samples off the maze
    details: >-
      If a larger share of an experiment's samples lies off the maze, that is an error. A value of 1 allows
      any.
  calibration:
    type: string
    enum: [affine, perspective, lens]
    default: affine
    description: the map that the landmarks of calibration.csv are fitted with
    details: >-
      The map that is fitted to the landmarks in `calibration.csv`. `affine` shifts, turns and stretches the
      picture. `perspective` also allows for a tilted camera, and `lens` for [a bent
      picture](../docs/doubts.md#a-shifted-or-bent-picture) as well.
  snapping:
    type: string
    enum: [auto, nearest, corridors]
    default: auto
    description: how samples become visits to junctions
    details: >-
      How positions become [visits to junctions](../docs/visits.md#nearest-junction-or-corridors): by the
      `nearest` junction, or by following the `corridors`. With `auto`, the maze's shape decides.
  reach_mm:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: "the distance from a junction at which a visit begins, up to the middle of a corridor"
    details: >-
      Where tracks follow the corridors, a visit begins this many mm from a junction, but never beyond the
      middle of a corridor. Without it, the reach is half the shortest corridor.
  arm_entry_mm:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: "how far from its fork an animal must go into an arm, which leads to a dead end, for a visit to it; null treats arms as other corridors"
    details: >-
      How many mm from its fork an animal must go into [an arm](../docs/visits.md#arms), as of a Y-maze, to
      have visited it. Without it, an arm is like any other corridor, so the animal must go half way or more.
  captures:
    type: string
    enum: [listed, tracks]
    default: listed
    description: where a patch with no capture time gets one
    details: >-
      With `listed`, capture times come only from the study's tables. With `tracks`, a patch that has no
      capture time takes the [first arrival](../docs/uncertainty.md#arrivals) of any track on it.
  activity:
    type: [string, "null"]
    default: null
    description: "the table experiment,time_s,n_ants of ants counted in the study's trials"
    details: >-
      The file of [ants counted](#counts-of-ants) in the study's own trials.
  reference_activity:
    type: [string, "null"]
    default: null
    description: "the table trial,time_s,n_ants,found_s of ants counted in other trials"
    details: >-
      The file of ants counted in other trials of the same set-up.
  estimate_from:
    type: string
    enum: [whole_trial, exploration]
    default: whole_trial
    description: the part of each trial that gives the walkers and roles
    details: >-
      The part of each trial that gives the walkers and the roles. With
      [`exploration`](../docs/colony.md#exploration-alone), the tracks are used only up to the trial's first
      capture. That is the default if `tracks.file` is set.
  time_zero:
    type: string
    enum: [start_s, first_ant]
    default: start_s
    description: the moment from which a trial's times run
    details: >-
      The moment [from which a trial's times run](#time-zero): its `start_s`, or the first ant seen.
  cleaning:
    type: object
    description: optional cleaning of the tracks
    details: >-
      These settings [clean the tracks](../docs/method.md#cleaning). All are off by default, as in the paper.
    additionalProperties: false
    properties:
      mend:
        type: boolean
        default: false
        description: whether to remove or cut what the doubts find
        details: >-
          Whether to remove or cut the specks, jumps and other faults that the [doubts](../docs/doubts.md)
          find.
      hysteresis:
        type: number
        minimum: 0
        exclusiveMaximum: 1
        default: 0
        description: a margin in corridors
        details: >-
          An animal changes junction only when another is nearer by this many corridor lengths. Against a
          jittery tracker, try 0.2.
      min_track_s:
        type: number
        minimum: 0
        default: 0
        description: the shortest track kept
        details: >-
          Tracks that last fewer seconds than this are dropped.
      max_speed_mm_s:
        type: [number, "null"]
        exclusiveMinimum: 0
        default: null
        description: the highest possible speed
        details: >-
          A track is split wherever it moves faster than this many mm per second.
  time_step_s:
    type: number
    minimum: 0.001
    default: 1
    description: the length of one step of the walk
    details: >-
      The length of one step of the paper's walk, in seconds.
  scout_distance_mm:
    type: number
    minimum: 0
    default: 250
    description: the mean distance beyond which a track is a scout
    details: >-
      A track is a scout if its mean distance to the nest exceeds this many mm, and otherwise a recruit. A
      value of 0 gives one role, which is named `scout`.
  nest_radius_mm:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: the distance from the nest within which a new track is a new ant
    details: >-
      A track that begins within this many mm of the nest is a new ant. Without it, the radius is 1.5
      corridors.
  turns_at:
    type: string
    enum: [interior, all]
    default: interior
    description: the junctions at which steps are counted
    details: >-
      Whether steps count towards r, l, b and c only at `interior` junctions, which have three corridors, or
      at `all` junctions.
  walk:
    type: string
    default: paper
    description: "the walk behind the curves, strategies, L2, likelihood and design: paper, fitted, uniform, or any other module in honeywalk/model/walks"
    details: >-
      The walk behind the curves, the strategies, L2, the likelihood and the design. `paper` predicts with the
      chances r, l, b and c of turning right, turning left, going back and staying. `fitted` predicts with a
      [walk fitted to the tracks](../docs/fitted-walk.md), and `uniform` with [pure
      chance](../docs/fitted-walk.md#the-uniform-walk). Any other module in `honeywalk/model/walks` may be
      named too.
  fitted_walk:
    type: object
    description: how the walk is fitted to the tracks
    details: >-
      These settings say how [the fitted walk](../docs/fitted-walk.md) is fitted to the tracks.
    additionalProperties: false
    properties:
      step_s:
        type: [number, "null"]
        minimum: 0.001
        default: null
        description: the length of its step
        details: >-
          The length of its step, in seconds. Without it, a step is chosen that few visits fall short of.
      terms:
        default: null
        type: [array, "null"]
        items: {type: string, enum: [waits, memory, home, place, goal, modes, practice]}
        description: "a list of terms, such as [waits, home]"
        details: >-
          The terms to fit, such as `[waits, home]`. Without it, they are chosen by how well they predict
          held-out animals.
      n_draws:
        type: integer
        minimum: 5
        maximum: 2000
        default: 12
        description: the resampled walks behind an interval of a time
        details: >-
          The number of resampled walks behind the interval of a time. With 39 or more, the intervals are
          percentiles.
  walkers: &walkers
    default: {}
    type: [object, "null"]
    description: turning probabilities for scout, recruit or both
    details: >-
      A role's chances r, l, b and c of turning right, turning left, going back and staying, as in `scout: {r:
      0.1039, l: 0.1008, b: 0.0358, c: 0.7595}`. All four are needed, and must sum to 1. Under `walkers` they
      replace the estimate from the tracks. Under `simulation.walkers` they are the truth, and a role that is
      left out takes the paper's.
    additionalProperties: false
    properties:
      scout: &walker
        type: object
        description: the four turning probabilities
        details: >-
          The four chances of this role.
        additionalProperties: false
        required: [r, l, b, c]
        properties:
          r: {type: number, minimum: 0, maximum: 1, description: the chance of a right turn}
          l: {type: number, minimum: 0, maximum: 1, description: the chance of a left turn}
          b: {type: number, minimum: 0, maximum: 1, description: the chance of going back}
          c: {type: number, minimum: 0, maximum: 1, description: the chance of staying}
      recruit: *walker
  walker_step_s:
    type: number
    exclusiveMinimum: 0
    default: 1
    description: the step at which given walkers were measured
    details: >-
      The step at which the given `walkers` were measured, in seconds. It must equal `time_step_s`.
  rho:
    type: [number, "null"]
    exclusiveMinimum: 0
    maximum: 1
    default: null
    description: the capture probability
    details: >-
      The chance ρ that an ant on the food takes it. If given, it replaces the estimate from the records of
      food.
  assumed_rho:
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.82
    description: the capture probability to assume
    details: >-
      The ρ that is used where it is neither given nor in the records of food. The default is the paper's.
  assumed_ants:
    type: integer
    minimum: 1
    maximum: 1000000
    default: 5
    description: the colony size to assume
    details: >-
      The number of searching ants that is used where it is neither given nor in the tracks.
  seed:
    type: integer
    minimum: 0
    default: 1
    description: the seed of every random draw
    details: >-
      The seed of every random draw. The same seed gives the same results.
  simulation:
    type: object
    description: the truth behind a simulated study
    details: >-
      These settings are the truth behind a simulated study.
    additionalProperties: false
    properties:
      enabled:
        type: boolean
        default: false
        description: whether to generate tracks and food events
        details: >-
          Whether to generate each experiment's tracks and food events.
      walkers: *walkers
      rho:
        type: number
        exclusiveMinimum: 0
        maximum: 1
        default: 0.82
        description: the true capture probability
        details: >-
          The true chance that an ant on the food takes it.
      strategy:
        type: string
        enum: [nest_to_patch, patch_to_patch]
        default: nest_to_patch
        description: the true strategy
        details: >-
          Whether the ants truly return to the nest after the first capture, or go straight on to the second
          patch.
      first_role:
        type: string
        enum: [scout, recruit]
        default: scout
        description: the role that finds the first patch
        details: >-
          The role that finds the first patch.
      second_role:
        type: string
        enum: [scout, recruit]
        default: scout
        description: the role that finds the second patch
        details: >-
          The role that finds the second patch.
      n_searchers:
        type: integer
        minimum: 1
        maximum: 1000
        default: 5
        description: the ants that search for food
        details: >-
          The number of ants that search for food.
      mean_departure_s:
        type: number
        minimum: 0
        default: 300
        description: the mean wait before a searcher leaves
        details: >-
          Each searcher leaves the nest after a random, exponential wait with this mean, in seconds.
      outings_per_hour:
        type: number
        minimum: 0
        maximum: 10000
        default: 60
        description: the rate of recruits' outings
        details: >-
          The rate of short outings by recruits, which ignore the food.
      mean_outing_s:
        type: number
        exclusiveMinimum: 0
        default: 45
        description: the mean length of an outing
        details: >-
          The mean length of such an outing, in seconds.
      noise_mm:
        type: number
        minimum: 0
        default: 3
        description: the position noise
        details: >-
          The standard deviation of the tracker's error in each coordinate, in mm.
      lost_frames:
        type: number
        minimum: 0
        exclusiveMaximum: 1
        default: 0.02
        description: the share of frames lost
        details: >-
          The share of frames in which an ant has no position.
      mean_fragment_s:
        type: number
        exclusiveMinimum: 0
        default: 600
        description: the mean life of an identity
        details: >-
          The mean time until the tracker gives an ant a new id, in seconds.
      items_per_patch:
        type: integer
        minimum: 1
        default: 6
        description: the food items on a patch
        details: >-
          The number of food items on a patch.
  n_draws:
    type: integer
    minimum: 39
    maximum: 2000
    default: 199
    description: the resampled walkers behind an interval of a time
    details: >-
      The number of resampled walkers behind the interval of each mode, median and mean of the paper's walk.
  design:
    type: object
    description: the next experiment, for the optional target `design`
    details: >-
      These settings describe [the next experiment](../docs/uncertainty.md#planning-the-next-experiment), for
      the optional target `design`.
    additionalProperties: false
    properties:
      n_ants:
        type: [integer, "null"]
        minimum: 1
        maximum: 1000000
        default: null
        description: the colony size
        details: >-
          The number of ants that will search. Without it, this is the median N of the study's experiments, or
          else `assumed_ants`.
      duration_s:
        type: number
        exclusiveMinimum: 0
        maximum: 604800
        default: 10800
        description: the length of a trial
        details: >-
          The length of a trial, in seconds.
      first_role:
        type: string
        enum: [scout, recruit]
        default: scout
        description: the role that finds the first patch
        details: >-
          The role that finds the first patch, under both of the strategies that are to be told apart.
      second_role:
        type: string
        enum: [scout, recruit]
        default: scout
        description: the role that finds the second patch
        details: >-
          The role that finds the second patch.
      n_studies:
        type: integer
        minimum: 100
        maximum: 20000
        default: 1000
        description: the simulated studies behind each power
        details: >-
          The number of simulated studies behind each estimate of power.
