$schema: https://json-schema.org/draft/2020-12/schema
description: A row of food_events.csv.
type: object
required: [experiment, patch, time_s, collected]
properties:
  experiment: {type: string, description: a name from experiments.csv}
  patch: {type: string, description: a name from patches.csv}
  time_s: {type: number, format: time, description: the time of the contact}
  collected: {type: boolean, description: whether the ant took the food}
  ant: {type: string, description: the ant's id in the track file}
