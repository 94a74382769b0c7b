"""What lets a reader change a notebook's values and still run it to its end.

The checks always raise, and a cell stops there as in plain Python. In a kernel that has called `start_lesson`, the
error is shown as a notice, and the run goes on with the next cell. With `EPI_COMPANION_STRICT` set, it does not.

    start          `start_lesson`, and its hooks into the kernel
    published      the record of a notebook's own numbers; `released_records.json` has those of 70a6982
    departures     how the present run differs from that record
    stale          the names that a stopped cell left with their values from an earlier run
    conditions     the conditions of a check that the reader's values break
    notation       what a notebook's abbreviations stand for
    notices        what the reader is told
    answer_cells   keeping an answer's working from disturbing other cells
    slips          a line of advice on the usual slips in an answer
"""

#: Set this in a kernel's environment, and a failed check stops the notebook as it would stop a script.
STRICT_VARIABLE = "EPI_COMPANION_STRICT"
