$schema: https://json-schema.org/draft/2020-12/schema
description: A row of patches.csv.
type: object
required: [experiment, patch]
properties:
  experiment: {type: string, description: a name from experiments.csv}
  patch: {type: string, description: the patch's name}
  x: {type: number, description: the centre's x}
  y: {type: number, description: the centre's y}
  shape: {type: string, enum: [hexagon, junction], description: whether the food covers six junctions or one}
  site: {type: string, description: 'a junction by name, such as "15,8,p"'}
  capture_s: {type: number, format: time, description: the time of the first capture}
  n_interactions: {type: integer, minimum: 0, description: the contacts with this patch}
  n_collected: {type: integer, minimum: 0, description: the contacts that ended in a capture}
dependentRequired: {x: [y], y: [x], n_interactions: [n_collected], n_collected: [n_interactions]}
