"""The processor time of one thread, as another thread reads it. `time.thread_time` reads only the caller's."""

import contextlib
import ctypes
import functools
import sys
import threading
import time
from collections.abc import Callable

AGREEMENT = 0.1  # seconds: a few ticks of the coarsest clock, that of Windows

if sys.platform == "win32":
    _kernel = ctypes.WinDLL("kernel32")
    _kernel.OpenThread.restype = ctypes.c_void_p

    def _seconds_used(thread: int) -> float:
        query_limited_information, ticks_per_second = 0x0800, 1e7
        handle = ctypes.c_void_p(_kernel.OpenThread(query_limited_information, False, ctypes.c_ulong(thread)))
        created, ended, system, user = (ctypes.c_uint64() for _ in range(4))
        _kernel.GetThreadTimes(handle, *map(ctypes.byref, (created, ended, system, user)))
        _kernel.CloseHandle(handle)
        return (system.value + user.value) / ticks_per_second

elif sys.platform == "darwin":
    _system = ctypes.CDLL(None)

    def _seconds_used(thread: int) -> float:
        thread_basic_info, fields = 3, (ctypes.c_int * 10)()
        port = _system.pthread_mach_thread_np(ctypes.c_void_p(thread))
        _system.thread_info(port, thread_basic_info, fields, ctypes.byref(ctypes.c_uint(len(fields))))
        user, user_micro, system, system_micro = fields[:4]
        return user + system + (user_micro + system_micro) / 1e6

else:

    def _seconds_used(thread: int) -> float:
        return time.clock_gettime(time.pthread_getcpuclockid(thread))


def own_clock() -> Callable[[], float]:
    """A clock of the calling thread's processor time, which any thread may read while this one lives.

    Where the system has none that agrees with `time.thread_time`, it is the clock of the whole process.
    """
    clock = functools.partial(_seconds_used, threading.get_ident())
    with contextlib.suppress(AttributeError, OSError):
        if abs(clock() - time.thread_time()) < AGREEMENT:
            return clock
    return time.process_time
