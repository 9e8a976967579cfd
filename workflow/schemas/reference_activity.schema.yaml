$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table that `reference_activity` names, which is one count in another trial of this set-up.
details: >-
  A row of the table that `reference_activity` names is one count in another trial of the same set-up.
type: object
required: [trial, time_s, n_ants]
properties:
  trial:
    type: string
    description: the trial's name
    details: >-
      That trial's name.
  time_s:
    type: number
    format: time
    description: the time from which the count holds
    details: >-
      The time of the count, in seconds. It holds as in `activity`.
  n_ants:
    type: number
    minimum: 0
    description: "the number of ants out, or its mean until the next row"
    details: >-
      The number of ants outside the nest, or its mean until the next row.
  found_s:
    type: number
    format: time
    minimum: 0
    description: when the trial's food was first found
    details: >-
      When the trial's food was first found, on the clock of `time_s`. One row of the trial is enough. Without
      it, no food was found.
