"""Keeping the node's threads from interrupting each other.

The middleware wakes a thread while it holds locks that the thread needs. Where the two share a
core, Linux runs the woken one at once, only for it to block. So a message takes eleven context
switches where three would do. Under SCHED_BATCH, a woken thread waits for its turn.

The threads that receive must not wait: under a flood, they would lose more of the other topics.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

_FAST_DDS_TIMERS = "dds.ev."  # Each reliable message that we publish wakes this thread.


def avoid_preemption() -> None:
    """Put this thread and Fast DDS's timers under SCHED_BATCH, unless the user has chosen."""
    with suppress(OSError):  # A sandbox may refuse, which only costs CPU.
        if sys.platform == "linux" and _has_default_scheduling():
            for thread in (0, *_threads_named(_FAST_DDS_TIMERS)):
                os.sched_setscheduler(thread, os.SCHED_BATCH, os.sched_param(0))


def _has_default_scheduling() -> bool:
    return os.sched_getscheduler(0) == os.SCHED_OTHER and os.getpriority(os.PRIO_PROCESS, 0) == 0


def _threads_named(start: str) -> list[int]:
    names = Path("/proc/self/task").glob("*/comm")
    return [int(each.parent.name) for each in names if each.read_text().startswith(start)]
