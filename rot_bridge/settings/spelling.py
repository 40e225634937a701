"""Names as users type them: misspelt, or as flags."""

import difflib
import re
from collections.abc import Iterable


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the valid name nearest to a misspelt one, then all of them."""
    names = list(valid)
    nearest = difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    guess = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"{guess}Valid: {', '.join(names)}"


def flag(name: str) -> str:
    """Return a setting's name as a flag of ``log``."""
    return f"--{name.replace('_', '-')}"


def as_flags(advice: str) -> str:
    """Respell each ``name:=value`` of some advice as ``--name value``."""
    advice = re.sub(r":=\[(\S*)\]", r":=\1", advice)  # Some shells would expand the brackets.
    return re.sub(r"(\w+):=(true\b)?", lambda match: flag(match[1]) + " " * (not match[2]), advice)
