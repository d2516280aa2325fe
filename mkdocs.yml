site_name: gpe
theme: readthedocs
nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Choosing: choosing.md
  - Measures: measures.md
  - Windows and segments: windows.md
  - Features and scikit-learn: features.md
  - Toolbox: toolbox.md
  - Ties, gaps and input: ties-and-gaps.md
  - Polars: polars.md
  - pandas, xarray and MNE: labels.md
  - Functions by front end: front-ends.md
  - Scaling: scaling.md
  - Moving from other packages: moving.md
  - Where GPE helps: study.md
  - Benchmarks: benchmarks.md
  - The paper: paper.md
  - Algorithms: algorithms.md
  - Tree counters: trees.md
  - Architecture: architecture.md
  - Installing and checking: install.md
  - Glossary: glossary.md
  - References: references.md
  - Functions: reference.md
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
            inherited_members: true
            members_order: __all__
