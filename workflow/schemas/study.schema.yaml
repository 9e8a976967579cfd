$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of a study. config/config.yaml repeats their defaults, for users to edit.
type: object
additionalProperties: false
properties:
  title: {type: string, description: the heading of the report}
  notes: {type: array, items: {type: string}, description: a list of paragraphs for the report}
  coordinates:
    type: object
    description: "the unit and direction of the study's coordinates, such as {mm_per_unit: 0.15, y_axis: down}"
    additionalProperties: false
    required: [mm_per_unit, y_axis]
    properties:
      mm_per_unit: {type: number, exclusiveMinimum: 0, description: the length of one unit in mm}
      y_axis: {type: string, enum: [up, down], description: "where y grows; in a picture, down"}
  arena:
    type: object
    description: "the maze, such as {kind: nodes, file: nodes.csv}"
    additionalProperties: false
    required: [kind]
    properties:
      kind: {type: string, enum: [nodes, rectangle, cells, senilis], description: "the kind of maze, or its name"}
      file: {type: string, description: "nodes: the table node,x,y"}
      edges: {type: [string, "null"], description: "nodes: the table a,b of corridors"}
      by: {type: string, description: "nodes: a column of both the table of corridors and experiments.csv, such as layout. Each trial then has only the corridors of its layout, and one walk is fitted across them all"}
      columns: {type: integer, minimum: 1, description: "rectangle: the hexagons in a row"}
      rows: {type: integer, minimum: 1, description: "rectangle: the rows of hexagons"}
      origin:
        type: array
        items: {type: number}
        minItems: 2
        maxItems: 2
        description: "rectangle: [x, y] of its lower left corner"
      n1: {type: integer, minimum: 1, description: "cells: the paper's N1"}
      n2: {type: integer, minimum: 1, description: "cells: the paper's N2"}
      periodic: {type: boolean, description: "cells: true for a torus"}
      corridor_mm: {type: number, exclusiveMinimum: 0, description: "rectangle, cells: the corridor length"}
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
  tracks:
    type: object
    description: how to read the track files
    additionalProperties: false
    properties:
      file: {type: string, description: "one table of visits or positions for all trials, with a column experiment, in place of the column tracks of experiments.csv. Without a column ant, each trial has one animal"}
      format: {type: string, default: auto, description: "auto, or a format's name"}
      fps: {type: [number, "null"], exclusiveMinimum: 0, default: null, description: frames per second}
      columns:
        default: null
        type: [object, "null"]
        description: the file's own name for each column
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
      untracked_ids:
        type: [array, "null"]
        items: {type: string}
        default: null
        description: the list of ids whose rows belong to no animal and are dropped, in place of -1, None, nan, null and <NA>
      boxes:
        type: [string, "null"]
        enum: [corners, corner_size, centre_size, null]
        default: null
        description: whether a box's four numbers are two corners, the top left corner and a size, or the centre and a size
      picture_px:
        type: [array, "null"]
        items: {type: number, exclusiveMinimum: 0}
        minItems: 2
        maxItems: 2
        default: null
        description: the picture's width and height in pixels, which turn the fractions in YOLO's label files into pixels
      bodypart: {type: [string, "null"], default: null, description: the part to follow}
      min_likelihood: {type: [number, "null"], minimum: 0, default: null, description: the lowest likelihood kept}
  per_experiment: {type: [boolean, "null"], default: null, description: "true gives each trial its own jobs and files. false works the trials in batches, and makes one trial's files only on request. null chooses false if tracks.file is set and there are over 100 trials"}
  unit: {type: string, minLength: 1, default: colony, description: "the column of experiments.csv that marks trials as not independent, such as individual. Tests, intervals and held-out scores count these units, and the report uses the word"}
  practice: {type: [string, "null"], default: null, description: "the column of experiments.csv that counts an animal's trials with this goal, from 1. It gives the walk's term practice and the learning curve. An empty cell is unknown"}
  animals: {type: string, minLength: 1, default: animals, description: "the plural word for the animals in the report of a study with one animal in each trial, such as mice or people"}
  max_off_maze: {type: number, minimum: 0, maximum: 1, default: 0.2, description: the largest share of samples off the maze}
  calibration: {type: string, enum: [affine, perspective, lens], default: affine, description: the map that the landmarks of calibration.csv are fitted with}
  snapping: {type: string, enum: [auto, nearest, corridors], default: auto, description: how samples become visits to junctions}
  reach_mm: {type: [number, "null"], exclusiveMinimum: 0, default: null, description: "the distance from a junction at which a visit begins, up to the middle of a corridor"}
  arm_entry_mm: {type: [number, "null"], exclusiveMinimum: 0, default: null, description: "how far from its fork an animal must go into an arm, which leads to a dead end, for a visit to it; null treats arms as other corridors"}
  captures: {type: string, enum: [listed, tracks], default: listed, description: where a patch with no capture time gets one}
  activity: {type: [string, "null"], default: null, description: "the table experiment,time_s,n_ants of ants counted in the study's trials"}
  reference_activity: {type: [string, "null"], default: null, description: "the table trial,time_s,n_ants,found_s of ants counted in other trials"}
  estimate_from: {type: string, enum: [whole_trial, exploration], default: whole_trial, description: the part of each trial that gives the walkers and roles}
  time_zero: {type: string, enum: [start_s, first_ant], default: start_s, description: the moment from which a trial's times run}
  cleaning:
    type: object
    description: optional cleaning of the tracks
    additionalProperties: false
    properties:
      mend: {type: boolean, default: false, description: whether to remove or cut what the doubts find}
      hysteresis: {type: number, minimum: 0, exclusiveMaximum: 1, default: 0, description: a margin in corridors}
      min_track_s: {type: number, minimum: 0, default: 0, description: the shortest track kept}
      max_speed_mm_s: {type: [number, "null"], exclusiveMinimum: 0, default: null, description: the highest possible speed}
  time_step_s: {type: number, minimum: 0.001, default: 1, description: the length of one step of the walk}
  scout_distance_mm: {type: number, minimum: 0, default: 250, description: the mean distance beyond which a track is a scout}
  nest_radius_mm: {type: [number, "null"], exclusiveMinimum: 0, default: null, description: the distance from the nest within which a new track is a new ant}
  turns_at: {type: string, enum: [interior, all], default: interior, description: the junctions at which steps are counted}
  walk: {type: string, default: paper, description: "the walk behind the curves, strategies, L2, likelihood and design: paper, fitted, uniform, or any other module in honeywalk/model/walks"}
  fitted_walk:
    type: object
    description: how the walk is fitted to the tracks
    additionalProperties: false
    properties:
      step_s: {type: [number, "null"], minimum: 0.001, default: null, description: the length of its step}
      terms:
        default: null
        type: [array, "null"]
        items: {type: string, enum: [waits, memory, home, place, goal, modes, practice]}
        description: "a list of terms, such as [waits, home]"
      n_draws: {type: integer, minimum: 5, maximum: 2000, default: 12, description: the resampled walks behind an interval of a time}
  walkers: &walkers
    default: {}
    type: [object, "null"]
    description: turning probabilities for scout, recruit or both
    additionalProperties: false
    properties:
      scout: &walker
        type: object
        description: the four turning probabilities
        additionalProperties: false
        required: [r, l, b, c]
        properties:
          r: {type: number, minimum: 0, maximum: 1, description: the chance of a right turn}
          l: {type: number, minimum: 0, maximum: 1, description: the chance of a left turn}
          b: {type: number, minimum: 0, maximum: 1, description: the chance of going back}
          c: {type: number, minimum: 0, maximum: 1, description: the chance of staying}
      recruit: *walker
  walker_step_s: {type: number, exclusiveMinimum: 0, default: 1, description: the step at which given walkers were measured}
  rho: {type: [number, "null"], exclusiveMinimum: 0, maximum: 1, default: null, description: the capture probability}
  assumed_rho: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.82, description: the capture probability to assume}
  assumed_ants: {type: integer, minimum: 1, maximum: 1000000, default: 5, description: the colony size to assume}
  seed: {type: integer, minimum: 0, default: 1, description: the seed of every random draw}
  simulation:
    type: object
    description: the truth behind a simulated study
    additionalProperties: false
    properties:
      enabled: {type: boolean, default: false, description: whether to generate tracks and food events}
      walkers: *walkers
      rho: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.82, description: the true capture probability}
      strategy: {type: string, enum: [nest_to_patch, patch_to_patch], default: nest_to_patch, description: the true strategy}
      first_role: {type: string, enum: [scout, recruit], default: scout, description: the role that finds the first patch}
      second_role: {type: string, enum: [scout, recruit], default: scout, description: the role that finds the second patch}
      n_searchers: {type: integer, minimum: 1, maximum: 1000, default: 5, description: the ants that search for food}
      mean_departure_s: {type: number, minimum: 0, default: 300, description: the mean wait before a searcher leaves}
      outings_per_hour: {type: number, minimum: 0, maximum: 10000, default: 60, description: the rate of recruits' outings}
      mean_outing_s: {type: number, exclusiveMinimum: 0, default: 45, description: the mean length of an outing}
      noise_mm: {type: number, minimum: 0, default: 3, description: the position noise}
      lost_frames: {type: number, minimum: 0, exclusiveMaximum: 1, default: 0.02, description: the share of frames lost}
      mean_fragment_s: {type: number, exclusiveMinimum: 0, default: 600, description: the mean life of an identity}
      items_per_patch: {type: integer, minimum: 1, default: 6, description: the food items on a patch}
  n_draws: {type: integer, minimum: 39, maximum: 2000, default: 199, description: the resampled walkers behind an interval of a time}
  design:
    type: object
    description: the next experiment, for the optional target `design`
    additionalProperties: false
    properties:
      n_ants: {type: [integer, "null"], minimum: 1, maximum: 1000000, default: null, description: the colony size}
      duration_s: {type: number, exclusiveMinimum: 0, maximum: 604800, default: 10800, description: the length of a trial}
      first_role: {type: string, enum: [scout, recruit], default: scout, description: the role that finds the first patch}
      second_role: {type: string, enum: [scout, recruit], default: scout, description: the role that finds the second patch}
      n_studies: {type: integer, minimum: 100, maximum: 20000, default: 1000, description: the simulated studies behind each power}
