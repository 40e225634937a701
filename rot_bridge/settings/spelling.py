"""Names and values as users type and read them."""

import difflib
import json
import re
import shlex
from collections.abc import Iterable, Sequence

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


def as_parameters(values: Sequence[tuple[str, object]]) -> str:
    """Return ``name:=value`` for each, which is how all advice names a setting."""
    return " ".join(f"{name}:={spell_value(value)}" for name, value in values)


def for_input(advice: str, prefix: str) -> str:
    """Make each ``name:=value`` of some advice a parameter for one input alone."""
    return re.sub(r"\b(?!tf_frames)\w+:=", lambda match: prefix + match[0], advice)


def for_ros(advice: str) -> str:
    """Respell the parameters in some advice as YAML, if ROS's command line would refuse a name."""

    def respell(run: re.Match[str]) -> str:
        pairs = [each.rpartition(":=")[::2] for each in run[0].split()]
        if all(re.fullmatch(r"[\w/.]+", name, re.ASCII) for name, _ in pairs):
            return run[0]
        items = ", ".join(f"{json.dumps(name)}: {value}" for name, value in pairs)
        return f"these in a parameter file: {{/**: {{ros__parameters: {{{items}}}}}}}"

    return re.sub(r"\S+:=\S+( \S+:=\S+)*", respell, advice)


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


def as_flags(advice: str) -> str:
    """Respell the parameters in some advice as flags: each ``name:=value`` and each `name`."""
    advice = re.sub(r":=\[(\S*)\]", r":=\1", advice)
    advice = re.sub(r"overrides\.(\S+):=('[^']*'|[^\s;]*[^\s;,])", _as_override, advice)
    advice = re.sub(r"`(\w+)`", lambda match: flag(match[1]), advice)
    return re.sub(r"(\w+):=(true\b)?", lambda match: flag(match[1]) + " " * (not match[2]), advice)


def _as_override(match: re.Match[str]) -> str:
    value = match[2].strip("'")
    return f"--override {shlex.quote(f'{match[1]}={value}')}"
