"""The node's parameters as flags, and ``--override`` for those of one input."""

import argparse
import re
from collections.abc import Mapping
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from rot_bridge.advice import flag, suggest
from rot_bridge.settings.kinds import BOOLEAN, TRIPLE, split_list
from rot_bridge.settings.parameter_file import NO_FILE, ParameterFile
from rot_bridge.settings.schema import Setting
from rot_bridge.settings.stream import Settings

_TRIPLES = [flag(name) for name, each in Settings.definitions().items() if each.kind is TRIPLE]


class SettingFlags:
    """Declares a flag for each of these settings, and reads them back."""

    def __init__(self, settings: Mapping[str, Setting]) -> None:
        self._settings = settings
        self._of_one_input = {**settings, "source": Settings.definitions()["source"]}

    def add_to(self, parser: argparse.ArgumentParser, more_help: Mapping[str, str] = {}) -> None:
        parser.add_argument(
            "--override",
            action="append",
            default=[],
            metavar="INPUT.SETTING=VALUE",
            help="a setting for one input alone, as in /imu.input_frames=ned_frd; may be repeated",
        )
        parser.add_argument(
            "--params-file",
            type=Path,
            metavar="FILE",
            help="the node's parameter file: its settings, and its inputs if none is named",
        )
        for title, settings in groupby(self._settings.values(), attrgetter("group")):
            group = parser.add_argument_group(f"{title.lower()}, as the node's parameters")
            for each in settings:
                if each.kind is BOOLEAN:
                    group.add_argument(
                        flag(each.name), action="store_const", const=True, help=each.meaning
                    )
                else:
                    text = each.help + more_help.get(each.name, "")
                    group.add_argument(flag(each.name), metavar="VALUE", help=text)

    def given(self, options: argparse.Namespace) -> dict[str, Any]:
        """Return the text of each setting that was given for all inputs."""
        values = {name: getattr(options, name) for name in self._settings}
        return {name: value for name, value in values.items() if value is not None}

    def stored(self, options: argparse.Namespace, given: Mapping[str, Any]) -> ParameterFile:
        """Return what ``--params-file`` sets, less what flags have ``given``."""
        file = ParameterFile.read(options.params_file) if options.params_file else NO_FILE
        return file.less(given)

    def overrides(self, options: argparse.Namespace) -> dict[str, dict[str, Any]]:
        """Return the settings of each input that has its own. Raises ValueError on a bad one."""
        by_input: dict[str, dict[str, Any]] = {}
        for word in options.override:
            if not (match := re.fullmatch(r"([^=]+)\.([\w-]+):?=(.*)", word)):
                raise ValueError(
                    f"--override must be INPUT.SETTING=VALUE, as in /imu.invert=true; got {word!r}"
                )
            owner, name = match[1], match[2].replace("-", "_")
            if name not in self._of_one_input:
                choices = suggest(name, self._of_one_input)
                raise ValueError(f"--override {word}: there is no setting {name!r}: {choices}")
            by_input.setdefault(owner, {})[name] = self._of_one_input[name].parse(match[3])
        return by_input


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
