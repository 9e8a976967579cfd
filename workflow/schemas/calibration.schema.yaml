$schema: https://json-schema.org/draft/2020-12/schema
description: A row of calibration.csv, which is one landmark.
type: object
required: [experiment, track_x, track_y]
properties:
  experiment: {type: string, description: a name from experiments.csv}
  track_x: {type: number, description: the landmark's x in this experiment's tracks}
  track_y: {type: number, description: the landmark's y in this experiment's tracks}
  x: {type: number, description: its x in the study's coordinates}
  y: {type: number, description: its y in the study's coordinates}
  site: {type: string, description: "the junction that it is, by name, in place of x and y"}
dependentRequired: {x: [y], y: [x]}
