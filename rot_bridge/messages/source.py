"""What a topic, a bag's topic and a table have in common."""

from typing import NamedTuple, Protocol


class Silence(NamedTuple):
    """Why a source gives nothing."""

    cause: str
    is_fault: bool = False
    """Waiting will not cure it."""


class Source(Protocol):
    """Gives a ``Sample``, or a ``Skip``, for each of its messages or rows.

    A live source passes them to a callback as they arrive. A recording is iterated.
    """

    @property
    def name(self) -> str:
        """What to call it in front of the user."""

    def explain_silence(self) -> Silence:
        """Return the likely reason that nothing comes."""

    def close(self) -> None:
        """Give back all that it holds. Nothing comes afterwards."""
