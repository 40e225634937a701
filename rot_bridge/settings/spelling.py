"""Names as users type them: misspelt, or as flags."""

import difflib
import json
import re
from collections.abc import Iterable, Sequence


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the valid name nearest to a misspelt one, then all of them."""
    names = list(valid)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    guess = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"{guess}Valid: {', '.join(names)}"


def as_parameters(values: Sequence[tuple[str, object]]) -> str:
    """Return ``name:=value`` for each; or YAML, if ROS's command line would refuse a name."""
    if all(re.fullmatch(r"[\w/.]+", name, re.ASCII) for name, _ in values):
        return " ".join(f"{name}:={spell_value(value)}" for name, value in values)
    pairs = ", ".join(f"{json.dumps(name)}: {spell_value(value)}" for name, value in values)
    return f"these in a parameter file: {{/**: {{ros__parameters: {{{pairs}}}}}}}"


def spell_value(value: object) -> str:
    """Return a setting's value as ROS takes it."""
    if isinstance(value, tuple):
        return f"[{','.join(map(spell_value, value))}]"
    if isinstance(value, float):  # With a point and no exponent: ROS refuses a list of 1 and 1.5.
        text = f"{round(value, 6) + 0.0:f}".rstrip("0")
        return text + "0" if text.endswith(".") else text
    return str(value).lower() if isinstance(value, bool) else str(value)


def flag(name: str) -> str:
    """Return a setting's name as a flag of ``log``."""
    return f"--{name.replace('_', '-')}"


def as_flags(advice: str) -> str:
    """Respell each ``name:=value`` of some advice as ``--name value``."""
    advice = re.sub(r":=\[(\S*)\]", r":=\1", advice)  # Some shells would expand the brackets.
    return re.sub(r"(\w+):=(true\b)?", lambda match: flag(match[1]) + " " * (not match[2]), advice)
