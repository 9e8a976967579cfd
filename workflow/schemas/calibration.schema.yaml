$schema: https://json-schema.org/draft/2020-12/schema
description: A row of calibration.csv, which is one landmark.
details: >-
  A row of `calibration.csv` is one landmark. Three or more landmarks map one experiment's tracks into the
  study's coordinates, for a camera that moved. By default the map is affine, so three always fit exactly, and
  only a fourth makes the reported residual mean anything.
type: object
required: [experiment, track_x, track_y]
properties:
  experiment:
    type: string
    description: a name from experiments.csv
    details: >-
      The trial's name in `experiments.csv`.
  track_x:
    type: number
    description: the landmark's x in this experiment's tracks
    details: >-
      The landmark's x in this experiment's tracks.
  track_y:
    type: number
    description: the landmark's y in this experiment's tracks
    details: >-
      Its y in this experiment's tracks.
  x:
    type: number
    description: its x in the study's coordinates
    details: >-
      Its x in the study's coordinates.
  y:
    type: number
    description: its y in the study's coordinates
    details: >-
      Its y in the study's coordinates.
  site:
    type: string
    description: "the junction that it is, by name, in place of x and y"
    details: >-
      The name of the junction at which it lies, in place of `x` and `y`.
dependentRequired: {x: [y], y: [x]}
