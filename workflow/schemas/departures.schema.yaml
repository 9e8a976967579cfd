$schema: https://json-schema.org/draft/2020-12/schema
description: A row of departures.csv, which is one ant leaving the nest.
type: object
required: [experiment, time_s, role]
properties:
  experiment: {type: string, description: a name from experiments.csv}
  time_s: {type: number, format: time, description: when the ant left}
  role: {type: string, enum: [scout, recruit], description: how it walks}
