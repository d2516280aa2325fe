"""Writes the front ends and their page of the manual from the tables in `gpe._spec`.

With ``--check`` it writes nothing, and fails if a file is out of date.
"""

import sys

from declarations import PACKAGE
from matrix import page
from modules import modules

files = {PACKAGE / "_generated" / f"{name}.py": text for name, text in modules().items()}
files[PACKAGE.parents[1] / "docs" / "front-ends.md"] = page()
stale = [
    path for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text
]
if stale and "--check" in sys.argv:
    sys.exit(
        f"Run `make generate`. These are out of date: {', '.join(path.name for path in stale)}"
    )
for path in stale:
    path.write_text(files[path], "utf-8", newline="\n")
