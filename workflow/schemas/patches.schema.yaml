$schema: https://json-schema.org/draft/2020-12/schema
description: A row of patches.csv.
details: >-
  A row of `patches.csv` is one patch of food in one trial. Give either its `x` and `y`, or its `site`.
type: object
required: [experiment, patch]
properties:
  experiment:
    type: string
    description: a name from experiments.csv
    details: >-
      The trial's name in `experiments.csv`.
  patch:
    type: string
    description: the patch's name
    details: >-
      The patch's name.
  x:
    type: number
    description: the centre's x
    details: >-
      The x of its centre, in the study's coordinates.
  y:
    type: number
    description: the centre's y
    details: >-
      The y of its centre.
  shape:
    type: string
    enum: [hexagon, junction]
    description: whether the food covers six junctions or one
    details: >-
      A `hexagon` patch, the default, is the six junctions around the centre. A `junction` patch is a single
      junction.
  site:
    type: string
    description: 'a junction by name, such as "15,8,p"'
    details: >-
      The name of the junction that has the food, such as `"15,8,p"`.
  capture_s:
    type: number
    format: time
    description: the time of the first capture
    details: >-
      The time at which food was first taken from it. A patch with no capture gets predictions but no L2, and
      is censored at `duration_s`. With `captures: tracks` and no `duration_s`, a trial that reaches nothing
      is censored where its path ends, and one that arrives has no time limit. Of two captures at the same
      time, the patch listed first is taken as the earlier, with a warning.
  n_interactions:
    type: integer
    minimum: 0
    description: the contacts with this patch
    details: >-
      The number of contacts with this patch. Give it together with `n_collected`.
  n_collected:
    type: integer
    minimum: 0
    description: the contacts that ended in a capture
    details: >-
      The number of those contacts that ended in a capture.
dependentRequired: {x: [y], y: [x], n_interactions: [n_collected], n_collected: [n_interactions]}
