$schema: https://json-schema.org/draft/2020-12/schema
description: A row of experiments.csv. The settings unit, practice and arena.by may name further columns.
details: >-
  A row of `experiments.csv` is one trial. The settings `unit`, `practice` and `arena.by` may name further
  columns.
type: object
required: [experiment]
properties:
  experiment:
    type: string
    description: the experiment's name
    details: >-
      The trial's name.
  tracks:
    type: string
    description: a track file or a glob
    details: >-
      The trial's track file, or a pattern such as `day1_*.csv` for several.
  n_ants:
    type: integer
    minimum: 1
    maximum: 1000000
    description: the colony size N
    details: >-
      N, the number of ants that search.
  start_s:
    type: number
    format: time
    description: time zero on the clock of the tracks and captures
    details: >-
      The trial's time zero, in seconds on the clock of the tracks and captures. Without it, that is 0.
  duration_s:
    type: number
    format: time
    exclusiveMinimum: 0
    maximum: 31622400
    description: the trial's length from start_s
    details: >-
      The trial's length in seconds, counted from `start_s`. These two bound the captures, but do not cut the
      tracks. Samples outside them still feed the roles and r, l, b, c, with a warning if there are many.
  tracks_from_s:
    type: number
    format: time
    description: the time from which the tracks are used
    details: >-
      The start of the window, which is the part of the video that is used. One file can serve several trials
      whose windows do not overlap.
  tracks_to_s:
    type: number
    format: time
    description: the time up to which the tracks are used
    details: >-
      The end of the window. Either end may be left open. A listed capture outside the window gets a warning,
      unless `n_ants` is given.
  nest:
    type: string
    description: the name of the trial's own starting junction
    details: >-
      The name of the trial's own starting junction. An empty cell means the study's nest, and an unknown name
      is an error. If no value is a junction, the column is taken for one of your own and ignored, with a
      warning.
  video_parts:
    type: string
    enum: [clocks_restart, one_clock, "no"]
    description: whether the files are successive parts of one video
    details: >-
      Whether the files are [successive parts of one video](../docs/doubts.md#a-video-in-parts) and, if so,
      whether their clocks restart or run on.
  part_length_s:
    type: string
    description: "the length of every part in seconds, or of each with spaces between"
    details: >-
      The length of every part in seconds, or of each part with spaces between.
  group:
    type: string
    format: label
    description: the group that the trial is compared in
    details: >-
      The trial's group, among the [groups to compare](../docs/groups.md).
  treatment:
    type: string
    format: label
    description: another name for group
    details: >-
      Another name for `group`.
  colony:
    type: string
    format: label
    description: "the colony or animal, shared by trials that are not independent"
    details: >-
      A label shared by trials that are not independent, such as those of one colony or one animal. Tests of
      groups and the intervals then count colonies.
