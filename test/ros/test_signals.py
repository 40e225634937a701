import sys

from test.support.process import Process

STOP = "from rot_bridge.ros.signals import StopRequest\nstop = StopRequest()\n"

TWO_AT_ONCE = """
import signal
both = signal.SIGINT, signal.SIGTERM
signal.pthread_sigmask(signal.SIG_BLOCK, both)
for number in both:
    signal.raise_signal(number)
signal.pthread_sigmask(signal.SIG_UNBLOCK, both)
print(stop.requested)
"""

FAULTY_FINALISER = """
class Faulty:
    def __del__(self):
        raise OSError("the disk is gone")
Faulty()
"""


def test_a_signal_on_the_heels_of_the_first_is_ignored_in_silence():
    process = Process([sys.executable, "-c", STOP + TWO_AT_ONCE])
    assert process.wait() == 0
    assert process.log == "True\n"


def test_other_errors_that_cannot_be_raised_are_still_shown():
    process = Process([sys.executable, "-c", STOP + FAULTY_FINALISER])
    assert process.wait() == 0
    assert "OSError: the disk is gone" in process.log


def test_a_hook_that_was_there_first_still_hears_of_them():
    hook = "import sys\nsys.unraisablehook = lambda failure: print('heard', failure.exc_value)\n"
    process = Process([sys.executable, "-c", hook + STOP + FAULTY_FINALISER])
    assert process.wait() == 0
    assert process.log == "heard the disk is gone\n"
