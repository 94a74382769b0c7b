"""Give up on a symbolic step that runs long."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler inside sympy can swallow it."""


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """Return `work()`, or None once it has used `seconds` of processor time.

    An exception is raised in the working thread: signals exist neither on Windows nor off the main
    thread, and a child process would spend the allowance on importing sympy. Processor time keeps
    the outcome the same on a busy machine.
    """
    worker, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()
    limit = time.process_time() + seconds

    def watch() -> None:
        while not done.wait(0.05):
            with lock:
                if time.process_time() > limit and not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(_OutOfTime))

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return work()
        finally:
            # An exception already sent arrives here. Cancelling it instead would hang Python 3.11 under a profiler.
            with lock:
                done.set()
    except _OutOfTime:
        return None
    finally:
        done.set()
