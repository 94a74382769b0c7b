"""Give up on a symbolic step that runs long."""

import ctypes
import functools
import threading
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

POLL = 0.05  # seconds between looks at the clock: short against any allowance, long against the cost of a look


def _own_clock() -> Callable[[], float]:
    """This thread's processor time, as any thread may read it. On Windows and macOS it is the whole process's."""
    if hasattr(time, "pthread_getcpuclockid"):
        return functools.partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """Return `work()`, or None once this thread has spent `seconds` of processor time on it.

    An exception is raised in the working thread: signals exist neither on Windows nor off the main
    thread, and a child process would spend the allowance on importing sympy. The thread's own
    processor time keeps the outcome the same on a busy machine, and beside busy threads.
    """

    class OutOfTime(BaseException):
        """Not an Exception, so that sympy cannot swallow it; one class to a call, so that a nested call cannot."""

    worker, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()
    clock = _own_clock()
    limit = clock() + seconds

    def watch() -> None:
        while not done.wait(POLL):
            with lock:
                if not done.is_set() and clock() > limit:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(OutOfTime))

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            # An exception already sent arrives here. Cancelling it instead would hang Python 3.11 under a profiler.
            with lock:
                done.set()
    except OutOfTime:
        return None
    finally:
        done.set()
