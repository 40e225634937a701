"""Saying each piece of advice once, and keeping it for as long as it holds."""

from collections.abc import Callable, Collection

from rot_bridge.settings.advice import Advice, Severity

Tell = Callable[[Advice], object]

_MOST_SAID = 64  # Subjects are names from the network.


class Adviser:
    """Passes the first advice of each kind and subject on to ``tell``."""

    def __init__(self, tell: Tell = lambda advice: None) -> None:
        self.said: dict[tuple[str, str], Advice] = {}
        self._tell = tell

    def say(self, advice: Advice) -> None:
        """Give advice, unless the like has been given."""
        if advice.key not in self.said and len(self.said) < _MOST_SAID:
            self.said[advice.key] = advice
            self._tell(advice)

    def withdraw(self, kind: str, subject: str = "") -> None:
        """Forget some advice. If its cause comes back, it is given again."""
        self.said.pop((kind, subject), None)

    def withdraw_cured(self, changed: Collection[str]) -> None:
        """Forget all advice whose cures name any of these settings."""
        for key, advice in list(self.said.items()):
            if any(name in changed for each in advice.cures for name in each):
                del self.said[key]

    def withdraw_doubts(self) -> None:
        """Forget all that is worse than a note. What still holds is soon given again."""
        self.said = {key: each for key, each in self.said.items() if each.severity is Severity.NOTE}

    def worst(self) -> Advice | None:
        """Return the gravest doubt or fault that has not been withdrawn."""
        grave = (each for each in self.said.values() if each.severity is not Severity.NOTE)
        return max(grave, key=lambda each: each.severity, default=None)
