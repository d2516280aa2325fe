site_name: gpe
theme: readthedocs
extra_css: [manual.css]
nav:
  - Start: index.md
  - Tutorial:
      - Installing and checking: install.md
      - A season hidden in noise: tutorial.md
  - How-to:
      - Choosing: choosing.md
      - Ties, gaps and input: ties-and-gaps.md
      - Windows and segments: windows.md
      - Error bars, tests and change points: inference.md
      - Two series: two-series.md
      - Features and scikit-learn: features.md
      - Toolbox: toolbox.md
      - Polars: polars.md
      - pandas: pandas.md
      - xarray: xarray.md
      - Labels and MNE: labels.md
      - Streams: streams.md
      - Large data and long calls: scaling.md
      - Moving from other packages: moving.md
  - How-to recipes:
      - EEG epochs in MNE: recipe-eeg.md
      - Heartbeats with error bars: recipe-heartbeats.md
      - Ticks in a lazy Parquet scan: recipe-ticks.md
      - A CSV or Excel export: recipe-spreadsheet.md
      - A live stream: recipe-stream.md
  - Reference:
      - Measures: measures.md
      - Functions: reference.md
      - Functions by front end: front-ends.md
      - Where GPE helps: study.md
      - Calibration: calibration.md
      - The paper's experiments: paper.md
      - Benchmarks: benchmarks.md
      - Glossary: glossary.md
      - References: references.md
  - Internals:
      - Algorithms: algorithms.md
      - Counters and the planner: counters.md
      - Tree counters: trees.md
      - Architecture: architecture.md
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - tables
  - fenced_code
hooks: [tools/docs_hooks.py]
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
