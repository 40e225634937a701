"""The files of a ROS 2 bag's folder.

Only their names are taken from metadata.yaml. Its topics may disagree with those in the files,
so nothing else of it is trusted.
"""

import re
from pathlib import Path, PurePath

import yaml

from rot_bridge.attitude.watch.adviser import Tell
from rot_bridge.logs.bag.formats import MCAP, SQLITE, ZSTD
from rot_bridge.settings.advice import Advice, Severity

_NAMINGS = (
    r"(?P<part>\d+)_(?P<bag>.*)_\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d",  # From rosbag2 0.33 on.
    r"(?P<bag>.*?)(?P<part>\d*)",
)


def files_of(folder: Path, say: Tell) -> list[Path]:
    """Return the files in the order of recording. Raises ValueError if they are not one bag."""
    listed = _listed(folder)
    if present := [file for file in listed if file.is_file()]:
        if missing := [file.name for file in listed if file not in present]:
            text = f"the folder lacks {', '.join(missing)}; reading the rest of the bag"
            say(Advice("missing files", text, severity=Severity.DOUBT))
        return present

    found = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}")]
    packed = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}{ZSTD}")]
    found += [file for file in packed if file.with_suffix("") not in found]
    found.sort(key=lambda file: (_bag_and_part(file), file.name))
    if not found:
        raise ValueError(
            f"{folder} holds no .db3 or .mcap file: expected a ROS 1 bag, or a ROS 2 bag's folder"
        )
    bags, parts = zip(*map(_bag_and_part, found), strict=True)
    if len(set(bags)) > 1 or len(set(parts)) < len(parts):  # Two runs may have the same name.
        raise ValueError(f"{folder} holds several bags; choose one of {', '.join(map(str, found))}")
    names = ", ".join(file.name for file in found)
    say(Advice("no list", f"no metadata.yaml lists the files of this folder; reading {names}"))
    return found


def _listed(folder: Path) -> list[Path]:
    try:
        metadata = yaml.safe_load((folder / "metadata.yaml").read_bytes())
        names = metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        return [folder / PurePath(name).name for name in names]  # Old bags name the folder too.
    except (FileNotFoundError, KeyError, TypeError, ValueError, yaml.YAMLError):
        return []


def _bag_and_part(file: Path) -> tuple[str, int]:
    """Return the name of the bag that a file is from, and its place among that bag's files."""
    stem = PurePath(file.name.removesuffix(ZSTD)).stem
    match = next(filter(None, (re.fullmatch(each, stem, re.S) for each in _NAMINGS)))
    return match["bag"], int(match["part"] or -1)
