"""Parameter files that are sure to lose to the user's own, or to beat them.

rcl merges all that it is given under the same node key, and the keys then apply in the order in
which each first appeared. If two values under one key differ in type, as 5 and 5.0 do, the type
decides, not the order. So each of our files has a key of its own, which matches any node.
"""

import atexit
import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import NamedTemporaryFile

PRESETS, ARGUMENTS = "/*/**", "/**/**"


def write_layer(key: str, values: Mapping[str, object]) -> Path:
    """Return a parameter file, which lasts as long as this process."""
    # rcl takes an empty list for no value at all.
    parameters = {name: "" if value == () else value for name, value in values.items()}
    with NamedTemporaryFile("w", encoding="utf-8", suffix=".yaml", delete=False) as file:
        # JSON is YAML with every string quoted, so that none is taken for a number.
        json.dump({key: {"ros__parameters": parameters}}, file, ensure_ascii=False)
    atexit.register(Path(file.name).unlink, missing_ok=True)
    return Path(file.name)
