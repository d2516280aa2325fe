"""Ctrl-C during a long call of the plugin, which asks here what the signal means.

Python runs a signal's handler on the main thread, and that thread is asleep until Polars returns.
So the thread that watches the call runs the handler in its place, and the call stops if it raises.
"""

import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import Literal

import polars as pl
from polars.exceptions import ComputeError


def handle() -> Literal["stop", "go on", "pass on"]:
    """Deals with one SIGINT, or has it passed on to those who would have got it without us."""
    handler = signal.getsignal(signal.SIGINT)
    frame = sys._current_frames().get(threading.main_thread().ident or 0)
    home = Path(pl.__file__).parent
    files = (Path(f.f_code.co_filename) for f, _ in traceback.walk_stack(frame)) if frame else ()
    in_polars = any(file.is_relative_to(home) for file in files)
    # The handler of an asyncio loop does nothing: the loop reads the signal from a pipe.
    is_piped = getattr(handler, "__name__", "") == "_sighandler_noop"
    if not callable(handler) or not in_polars or is_piped:
        return "pass on"
    try:
        handler(signal.SIGINT, frame)
    except BaseException as error:
        # A handler that sets another handler can only finish on the main thread.
        if isinstance(error, ValueError) and "main thread" in str(error):
            return "pass on"
        _raise_from_the_query(error)
        return "stop"
    return "go on"


def _raise_from_the_query(error: BaseException) -> None:
    """Has the query that is now stopping raise `error`.

    Polars turns whatever a plugin reports into a ComputeError, which ``except KeyboardInterrupt``
    would miss. Making that one error is the only chance to run code before the caller sees it.
    """

    def once(self: ComputeError, *arguments: object) -> None:
        if "the computation was interrupted" in str(arguments):
            del ComputeError.__init__
            raise error
        super(ComputeError, self).__init__(*arguments)

    ComputeError.__init__ = once  # type: ignore[method-assign, assignment]
