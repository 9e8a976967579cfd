# `make docs` builds the manual as a website in site/. Nothing in it is loaded from the network.
site_name: honeywalk
strict: true
use_directory_urls: false
# The pages stay where they are in the repository. The hooks add them, and fill in their generated parts.
docs_dir: tools/site/static
hooks: [tools/site/hooks.py]

nav:
  - Overview: README.md
  - Tutorial:
      - docs/guide.md
  - How-to:
      - docs/colony.md
      - docs/counts.md
      - docs/many-trials.md
      - docs/groups.md
      - docs/colony-size.md
      - docs/doubts.md
      - docs/explorer.md
      - docs/running.md
      - docs/cluster.md
  - Method:
      - docs/method.md
      - docs/visits.md
      - docs/fitted-walk.md
      - docs/forecasts.md
      - docs/uncertainty.md
      - docs/chance.md
      - docs/theory.md
  - Validation:
      - docs/validation.md
      - docs/studies.md
      - docs/laboratory-tracks.md
      - docs/performance.md
  - Reference:
      - config/README.md
      - docs/formats.md
      - docs/results.md
      - docs/library.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 3
  search_index_only: true
extra_css: [code.css, site.css]
extra_javascript: [search.js]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: "#"
      # GitHub's anchors, so that a link to a heading works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [workflow]
          options:
            docstring_style: numpy
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
