$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table that `reference_activity` names, which is one count in another trial of this set-up.
type: object
required: [trial, time_s, n_ants]
properties:
  trial: {type: string, description: the trial's name}
  time_s: {type: number, format: time, description: the time from which the count holds}
  n_ants: {type: number, minimum: 0, description: "the number of ants out, or its mean until the next row"}
  found_s: {type: number, format: time, minimum: 0, description: when the trial's food was first found}
