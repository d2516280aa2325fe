"""Ctrl-C during a long call of the plugin, which asks here what the signal means.

Python runs a signal's handler on the main thread, and that thread is asleep until Polars returns.
So another thread runs the handler in its place, and the call stops if it raises.
"""

import signal
import sys
import threading
import traceback
from pathlib import Path
from types import FrameType
from typing import Literal

import polars as pl
from polars.exceptions import ComputeError

from gpe import _gpe

#: What the handler raised, until the main thread has raised it too.
_raised: list[BaseException] = []


def handle() -> Literal["stop", "go on", "pass on"]:
    """Deals with one SIGINT, or has it passed on to those who would have got it without us."""
    handler = signal.getsignal(signal.SIGINT)
    frames = sys._current_frames()
    frame = frames.pop(threading.main_thread().ident or 0, None)
    # The plugin cannot tell whose query a call belongs to, and only the main thread's may stop.
    is_ours = frame is not None and _runs_the_plugin(frame, if_unknown=True)
    is_ours = is_ours and not any(
        _runs_the_plugin(own, if_unknown=False) for own in frames.values()
    )
    # The handler of an asyncio loop does nothing: the loop reads the signal from a pipe.
    is_piped = getattr(handler, "__name__", "") == "_sighandler_noop"
    if not callable(handler) or not is_ours or is_piped:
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


def _runs_the_plugin(frame: FrameType, if_unknown: bool) -> bool:
    """Whether the thread of `frame` waits in Polars for a query that has one of our expressions."""
    home = Path(pl.__file__).parent
    stack = (own for own, _ in traceback.walk_stack(frame))
    in_polars = [own for own in stack if Path(own.f_code.co_filename).is_relative_to(home)]
    if not in_polars:
        return False
    values = (value for own in in_polars for value in list(own.f_locals.values()))
    # The innermost is the one that runs. Outer ones may be what it was built from.
    query = next((value for value in values if isinstance(value, pl.LazyFrame)), None)
    try:
        if query is not None:
            return Path(_gpe.__file__).name in query.explain(optimized=False)
    except pl.exceptions.PolarsError:
        pass
    return if_unknown


def _raise_from_the_query(error: BaseException) -> None:
    """Has the query that is now stopping raise `error`.

    Polars turns whatever a plugin reports into a ComputeError, which ``except KeyboardInterrupt``
    would miss. Making that one error is the only chance to run code before the caller sees it.
    """

    def once(self: ComputeError, *arguments: object) -> None:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and "the computation was interrupted" in str(arguments):
            raise_now()
        super(ComputeError, self).__init__(*arguments)

    _raised[:] = [error]
    ComputeError.__init__ = once  # type: ignore[method-assign, assignment]


def raise_now() -> None:
    """Raises what the handler raised. The plugin has this called too, in case no query does."""
    if _raised:
        del ComputeError.__init__
        raise _raised.pop()
