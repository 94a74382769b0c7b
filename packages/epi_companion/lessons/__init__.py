"""What lets a reader change a notebook's values and still run it to its end.

The checks always raise. In a kernel that has called `start_lesson`, such an error is shown as a notice instead of
a traceback, and the run goes on. With the variable `EPI_COMPANION_STRICT` set, `start_lesson` changes nothing.

    start        `start_lesson`, and its hooks into the kernel
    published    the record of a notebook's own numbers, against which a run is compared
    departures   how the present run differs from that record
    recovery     going on after an error, without a stale value
    readings     the numbers behind a false condition
    notices      what the reader is told
"""

#: Set this in a kernel's environment, and a failed check stops the notebook as it would stop a script.
STRICT_VARIABLE = "EPI_COMPANION_STRICT"
