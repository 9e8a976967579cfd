$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table that `activity` names, which is one count in one of the study's trials.
type: object
required: [experiment, time_s, n_ants]
properties:
  experiment: {type: string, description: a name from experiments.csv}
  time_s: {type: number, format: time, description: the time from which the count holds}
  n_ants: {type: number, minimum: 0, description: "the number of ants out, or its mean until the next row"}
