"""The files of a ROS 2 bag's folder.

Only their names are taken from metadata.yaml. Its topics may disagree with those in the files,
over as little as one QoS value, and rosbags then gives no messages.
"""

from pathlib import Path, PurePath

import yaml

from rot_bridge.logs.bag.formats import MCAP, SQLITE, ZSTD
from rot_bridge.logs.recording import Report


def files_of(folder: Path, report: Report) -> list[Path]:
    """Return the files in the order of recording. Raises ValueError if they are not one bag."""
    listed = _listed(folder)
    if present := [file for file in listed if file.is_file()]:
        if missing := [file.name for file in listed if file not in present]:
            report(f"warning: the folder lacks {', '.join(missing)}; reading the rest of the bag")
        return present

    found = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}")]
    packed = [file for suffix in (MCAP, SQLITE) for file in folder.glob(f"*{suffix}{ZSTD}")]
    found += [file for file in packed if file.with_suffix("") not in found]
    # Shorter names first, so that _10 follows _9.
    found.sort(key=lambda file: (len(_stem(file)), file.name))
    if not found:
        raise ValueError(
            f"{folder} holds no .db3 or .mcap file: expected a ROS 1 bag, or a ROS 2 bag's folder"
        )
    if len({_stem(file).rstrip("0123456789") for file in found}) > 1:
        raise ValueError(f"{folder} holds several bags; choose one of {', '.join(map(str, found))}")
    names = ", ".join(file.name for file in found)
    report(f"note: no metadata.yaml lists the files of this folder; reading {names}")
    return found


def _listed(folder: Path) -> list[Path]:
    try:
        metadata = yaml.safe_load((folder / "metadata.yaml").read_bytes())
        names = metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        return [folder / PurePath(name).name for name in names]  # Old bags name the folder too.
    except (FileNotFoundError, KeyError, TypeError, ValueError, yaml.YAMLError):
        return []


def _stem(file: Path) -> str:
    return PurePath(file.name.removesuffix(ZSTD)).stem
