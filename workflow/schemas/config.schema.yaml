$schema: https://json-schema.org/draft/2020-12/schema
description: Settings for the whole project. config/config.yaml may also hold any key of study.schema.yaml.
type: object
properties:
  data_dir:
    type: string
    minLength: 1
    pattern: "^[^{}<>]*$"
    default: data
    description: "the folder of studies, without { } < >"
    details: >-
      The folder that holds the studies. Its name may not contain any of `{ } < >`.
  results_dir:
    type: string
    minLength: 1
    pattern: "^[^{}<>]*$"
    default: results
    description: "the folder of results, without { } < >"
    details: >-
      The folder that the results are written to. Its name may not contain any of `{ } < >`.
  theory:
    type: object
    description: the paper's theoretical figures
    details: >-
      These settings are for [the paper's theoretical figures](../docs/theory.md).
    additionalProperties: false
    properties:
      enabled:
        type: boolean
        default: true
        description: whether the default run makes them
        details: >-
          Whether the default run makes those figures. They remain the target `theory` either way.
      n_simulations:
        type: integer
        minimum: 1000
        maximum: 100000000
        default: 20000
        description: the simulated runs behind each curve
        details: >-
          The number of simulated runs behind each curve. The paper used a million.
