"""The words of a command line, respelled where argparse would misread them."""

import re

from rot_bridge.settings.kinds import TRIPLE, split_list
from rot_bridge.settings.spelling import flag
from rot_bridge.settings.stream import Settings

_TRIPLES = [flag(name) for name, each in Settings.definitions().items() if each.kind is TRIPLE]


def protect_negative_numbers(arguments: list[str]) -> list[str]:
    """argparse takes -1e-3 for a flag, and cannot take a triple as either one word or three."""
    result: list[str] = []
    for word in arguments:
        numeric = re.fullmatch(r"([-+\d.,;e\s\])]|inf|nan)+", word, re.I) and word != "-"
        after_flag = len(result) > 1 and result[-2] in _TRIPLES
        if numeric and after_flag and len(split_list(result[-1])) < 3:
            result[-1] += f" {word}"
        else:
            result.append(f" {word}" if numeric and word.startswith("-") else word)
    return result
