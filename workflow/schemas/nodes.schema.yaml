$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table of junctions.
type: object
required: [node, x, y]
properties:
  node: {type: string, description: the junction's name}
  x: {type: number, description: its x}
  y: {type: number, description: its y}
