"""What `make docs` changes in the pages that it has built."""

import re
from typing import Any


def on_page_content(html: str, **_: Any) -> str:
    """Shows the citations of NumPy-style docstrings as plain numbers. Markdown lacks their form."""
    html = re.sub(r"\[(\d)\]_", r"[\1]", html)
    html = re.sub(r"<p>\.\. (?=\[\d\])", "<p>", html)
    return re.sub(r"\n\.\. (?=\[\d\])", "<br>", html)
