$schema: https://json-schema.org/draft/2020-12/schema
description: A row of food_events.csv.
details: >-
  A row of `food_events.csv` is one contact with food. A patch's events give its capture time and its counts.
  Two identical rows are two events.
type: object
required: [experiment, patch, time_s, collected]
properties:
  experiment:
    type: string
    description: a name from experiments.csv
    details: >-
      The trial's name in `experiments.csv`.
  patch:
    type: string
    description: a name from patches.csv
    details: >-
      The patch's name in `patches.csv`.
  time_s:
    type: number
    format: time
    description: the time of the contact
    details: >-
      The time of the contact, in seconds.
  collected:
    type: boolean
    description: whether the ant took the food
    details: >-
      Whether the ant took the food.
  ant:
    type: string
    description: the ant's id in the track file
    details: >-
      The ant's id in the track file.
