site_name: gpe
theme: readthedocs
nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Choosing order and window: choosing.md
  - Measures: measures.md
  - Ties, gaps and input: ties-and-gaps.md
  - Polars: polars.md
  - Scaling: scaling.md
  - Moving from other packages: moving.md
  - Benchmarks: benchmarks.md
  - The paper: paper.md
  - Real data: study.md
  - Algorithms: algorithms.md
  - Tree counters: trees.md
  - Architecture: architecture.md
  - Installing and checking: install.md
  - Reference: reference.md
markdown_extensions:
  - tables
  - fenced_code
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_options: { warnings: false }
            show_root_heading: true
            show_source: false
            members_order: __all__
