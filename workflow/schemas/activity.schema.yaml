$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table that `activity` names, which is one count in one of the study's trials.
details: >-
  A row of the table that `activity` names is one count in one of the study's own trials.
type: object
required: [experiment, time_s, n_ants]
properties:
  experiment:
    type: string
    description: a name from experiments.csv
    details: >-
      The trial's name in `experiments.csv`.
  time_s:
    type: number
    format: time
    description: the time from which the count holds
    details: >-
      The time of the count, in seconds. A count holds until the trial's next row. The last row holds for the
      trial's median spacing, or to the trial's end if that is sooner.
  n_ants:
    type: number
    minimum: 0
    description: "the number of ants out, or its mean until the next row"
    details: >-
      The number of ants outside the nest. It may be a mean, such as 0.3.
