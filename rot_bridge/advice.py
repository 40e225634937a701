"""All that we say to a user, as values that each front end spells in its own terms."""

import difflib
import json
import re
import shlex
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

OVERRIDES = "overrides."
"""What starts the name of a parameter for one input alone."""

_MOST_LISTED, _LINE = 200, 76
_SINGULAR = {"topics": "topic", "tf_frames": "tf_frame"}


def printable(text: str) -> str:
    """Return text from a file or the network, with nothing in it that a terminal would obey."""
    return "".join(each if each.isprintable() else "?" for each in text)


def rounded(value: float, decimals: int) -> str:
    """Return a number with so many decimals, and never as -0.0."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the valid name nearest to a misspelt one, then all of them."""
    names = list(valid)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    guess = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"{guess}Valid: {', '.join(names)}"


def listing(names: Sequence[str]) -> str:
    """Return names with commas between them; if they are many, on lines of their own."""
    text = printable(", ".join(names[:_MOST_LISTED]))
    if len(names) > _MOST_LISTED:
        text += f" and {len(names) - _MOST_LISTED} more"
    lines = textwrap.wrap(text, _LINE, break_long_words=False, break_on_hyphens=False)
    return text if len(lines) <= 1 else "".join(f"\n  {line}" for line in lines)


def spell_value(value: object) -> str:
    """Return a setting's value as ROS takes it."""
    if isinstance(value, tuple):
        return f"[{','.join(map(spell_value, value))}]"
    if isinstance(value, float):  # With a point and no exponent: ROS refuses a list of 1 and 1.5.
        text = rounded(value, 6).rstrip("0")
        return text + "0" if text.endswith(".") else text
    return str(value).lower() if isinstance(value, bool) else str(value)


def flag(name: str) -> str:
    """Return a setting's name as a flag of ``log``."""
    return f"--{_SINGULAR.get(name, name).replace('_', '-')}"


class Severity(IntEnum):
    """What advice means for the numbers, and so what each front end does about it."""

    NOTE = 0
    """They are right. It is said once, and the input counts as healthy."""
    DOUBT = 1
    """The data contradict each other. They are given, with one warning and WARN diagnostics."""
    FAULT = 2
    """They would be wrong, or a coin toss, so none are given: ``log`` fails, the node has ERROR."""


@dataclass(frozen=True)
class Cure:
    """Settings to give together. They are for the input in question, unless ``is_qualified``."""

    values: Mapping[str, object]
    is_qualified: bool = False
    """The names are those of whole parameters, which need no prefix."""
    of_reference: Mapping[str, object] = field(default_factory=dict)
    """More settings, for the input's reference."""


def cure(**values: object) -> Cure:
    """Return the cure that gives these settings to the input in question."""
    return Cure(values)


@dataclass(frozen=True)
class Named:
    """A setting that is mentioned with no value."""

    name: str


@dataclass(frozen=True, slots=True)
class Advice:
    """A cause and its cures. It is counted, and said once, by its kind and its subject."""

    kind: str
    text: "Text"
    subject: str = ""
    """What it is about, such as an edge of TF, if the input has several of them."""
    headline: str = ""
    """A few words for a table. If there are none, the kind will do."""
    severity: Severity = Severity.NOTE
    is_of_reference: bool = False
    """Its cures are for the input's reference."""
    prefixes: tuple[str, ...] = ()
    """The input's ``prefixes``. They are attached where advice leaves the stream for the user."""

    @property
    def key(self) -> tuple[str, str]:
        """What tells it from other advice, whatever its figures are."""
        return self.kind, self.subject

    @property
    def cures(self) -> list[Mapping[str, object]]:
        """The parameters of each cure."""
        return [each.values for each in _parts(self) if isinstance(each, Cure)]

    @property
    def names_a_setting(self) -> bool:
        return any(isinstance(each, Cure | Named) for each in _parts(self))

    def after(self, *words: "Text") -> "Advice":
        """Return the same advice, with these words before it."""
        return replace(self, text=(*words, self.text))

    def for_input(self, prefixes: tuple[str, ...]) -> "Advice":
        """Return the same advice for this input, unless it has one."""
        return self if self.prefixes else replace(self, prefixes=prefixes)

    def __str__(self) -> str:
        return as_parameters(self)


Text = str | Cure | Named | Advice | Callable[[], str] | tuple["Text", ...]
"""Words, and settings that each front end spells in its own way. A callable is slow to word."""


class AdviceError(ValueError):
    """A refusal that names settings."""

    kind = "cannot be read"

    def __init__(self, *text: Text, subject: str = "") -> None:
        self.advice = Advice(self.kind, text, subject, severity=Severity.FAULT)

    @classmethod
    def of(cls, advice: Advice) -> "AdviceError":
        error = cls()
        error.advice = advice
        return error

    def __str__(self) -> str:
        return str(self.advice)


def advice_of(error: Exception) -> Advice:
    """Return what any refusal says."""
    return (error if isinstance(error, AdviceError) else AdviceError(str(error))).advice


def as_parameters(text: object) -> str:
    """Spell advice for the node's log, its diagnostics and its services."""
    return _spell(text, _parameters, lambda name: f"`{name}`")


def as_flags(text: object) -> str:
    """Spell advice for ``echo`` and ``log``."""
    return _spell(text, lambda values: " ".join(map(_flag, values, values.values())), flag)


def _spell(
    text: object,
    spell_cure: Callable[[Mapping[str, object]], str],
    spell_name: Callable[[str], str],
) -> str:
    def spell(part: object) -> str:
        if isinstance(part, Cure):
            return spell_cure(part.values)
        if isinstance(part, Named):
            return spell_name(part.name)
        return str(part() if callable(part) else part)

    return printable("".join(map(spell, _parts(text))))


def _parts(text: object, prefixes: tuple[str, ...] = ("",)) -> Iterator[object]:
    if isinstance(text, Advice):
        prefixes = text.prefixes or prefixes
        yield from _parts(text.text, prefixes[-1:] if text.is_of_reference else prefixes)
    elif isinstance(text, tuple):
        for each in text:
            yield from _parts(each, prefixes)
    elif isinstance(text, Cure) and not text.is_qualified:
        sides = (prefixes[0], text.values), (prefixes[-1], text.of_reference)
        yield Cure({p + name: value for p, own in sides for name, value in own.items()}, True)
    else:
        yield text


def _parameters(values: Mapping[str, object]) -> str:
    words = {
        name: shlex.quote(value) if isinstance(value, str) else spell_value(value)
        for name, value in values.items()
    }
    if all(re.fullmatch(r"[\w/.]+", name, re.ASCII) for name in words):
        return " ".join(f"{name}:={word}" for name, word in words.items())
    # ROS's command line refuses any other name.
    items = ", ".join(f"{json.dumps(name)}: {word}" for name, word in words.items())
    return f"these in a parameter file: {{/**: {{ros__parameters: {{{items}}}}}}}"


def _flag(name: str, value: object) -> str:
    word = spell_value(value).strip("[]") if isinstance(value, tuple) else spell_value(value)
    if name.startswith("qos_overrides."):
        return f"--ros-args -p {name}:={word}"
    if name.startswith(OVERRIDES):
        return f"--override {shlex.quote(f'{name.removeprefix(OVERRIDES)}={word}')}"
    return flag(name) if value is True else f"{flag(name)} {shlex.quote(word)}"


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
