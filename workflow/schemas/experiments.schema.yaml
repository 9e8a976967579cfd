$schema: https://json-schema.org/draft/2020-12/schema
description: A row of experiments.csv. The settings unit, practice and arena.by may name further columns.
type: object
required: [experiment]
properties:
  experiment: {type: string, description: the experiment's name}
  tracks: {type: string, description: a track file or a glob}
  n_ants: {type: integer, minimum: 1, maximum: 1000000, description: the colony size N}
  start_s: {type: number, format: time, description: time zero on the clock of the tracks and captures}
  duration_s: {type: number, format: time, exclusiveMinimum: 0, maximum: 31622400, description: the trial's length from start_s}
  tracks_from_s: {type: number, format: time, description: the time from which the tracks are used}
  tracks_to_s: {type: number, format: time, description: the time up to which the tracks are used}
  nest: {type: string, description: the name of the trial's own starting junction}
  video_parts: {type: string, enum: [clocks_restart, one_clock, "no"], description: whether the files are successive parts of one video}
  part_length_s: {type: string, description: "the length of every part in seconds, or of each with spaces between"}
  group: {type: string, format: label, description: the group that the trial is compared in}
  treatment: {type: string, format: label, description: another name for group}
  colony: {type: string, format: label, description: "the colony or animal, shared by trials that are not independent"}
