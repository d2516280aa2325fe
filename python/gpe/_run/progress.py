"""The progress bar of a long call."""

import sys
import time
from typing import Any, Self

from gpe import _settings

#: A bar appears once a call has taken this many seconds.
DELAY = 2.0


def _is_watched() -> bool:
    """Whether a person sees the error stream: on a terminal, or in a notebook."""
    ipython = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(ipython, "kernel") or bool(getattr(sys.stderr, "isatty", lambda: False)())


class Progress:
    """Called with the part of a call that is done. Shows nothing until the call proves long."""

    def __init__(self, waited: float = 0.0) -> None:
        self._start = time.monotonic() - waited
        self._bar: Any = None

    def __call__(self, done: float) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif time.monotonic() - self._start >= DELAY:
            setting = _settings.progress_setting
            if _is_watched() if setting is None else setting:
                from tqdm.auto import tqdm

                layout = "{l_bar}{bar}| {remaining} left"
                self._bar = tqdm(desc="gpe", total=1, initial=done, leave=False, bar_format=layout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
