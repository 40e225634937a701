"""The kinds of file that hold a bag, told apart by their first bytes."""

from pathlib import Path

ROS1, MCAP, SQLITE, ZSTD = ".bag", ".mcap", ".db3", ".zstd"
MAGIC = {
    ROS1: b"#ROSBAG V2.0\n",
    MCAP: b"\x89MCAP0\r\n",
    SQLITE: b"SQLite format 3\0",
    ZSTD: b"\x28\xb5\x2f\xfd",
}


def format_of(path: Path) -> str:
    """Return the ending that a file with this content usually has, or "" if it is none of these."""
    with path.open("rb") as file:
        start = file.read(max(map(len, MAGIC.values())))
    return next((suffix for suffix, magic in MAGIC.items() if start.startswith(magic)), "")
