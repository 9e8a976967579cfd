$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table of junctions.
details: >-
  A row of the table that `arena.file` names is one junction.
type: object
required: [node, x, y]
properties:
  node:
    type: string
    description: the junction's name
    details: >-
      The junction's name.
  x:
    type: number
    description: its x
    details: >-
      Its x, in the study's coordinates.
  y:
    type: number
    description: its y
    details: >-
      Its y.
