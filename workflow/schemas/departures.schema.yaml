$schema: https://json-schema.org/draft/2020-12/schema
description: A row of departures.csv, which is one ant leaving the nest.
details: >-
  A row of `departures.csv` is one ant leaving the nest. Where departures are listed, they replace those
  [found in the tracks](../docs/uncertainty.md#outings-and-departures).
type: object
required: [experiment, time_s, role]
properties:
  experiment:
    type: string
    description: a name from experiments.csv
    details: >-
      The trial's name in `experiments.csv`.
  time_s:
    type: number
    format: time
    description: when the ant left
    details: >-
      The time at which the ant left, in seconds.
  role:
    type: string
    enum: [scout, recruit]
    description: how it walks
    details: >-
      The role in which it walks.
