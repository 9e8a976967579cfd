$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the table of corridors. With arena.by, a further column of that name gives its layout.
details: >-
  A row of the table that `arena.edges` names is one corridor. With `arena.by`, a further column of that name
  gives its layout.
type: object
required: [a, b]
properties:
  a:
    type: string
    description: the junction at one end
    details: >-
      The name of the junction at one end.
  b:
    type: string
    description: the junction at the other end
    details: >-
      The name of the junction at the other end.
