"""Where the presets of config/plot.yaml must give way to the user's own settings."""

import re

from rot_bridge.ros.launch.description import Request

_SETS_LOCK = re.compile(rb"^[^#\n]*\block_(tolerance|band)_deg\b", re.MULTILINE)


def yield_to_user(request: Request) -> dict[str, object]:
    """``smooth`` has a tolerance and a band of its own, which would overrule the user's."""
    texts = [name.encode() for name in request.parameters]
    if request["params_file"]:
        texts.append(request["params_file"].read_bytes())
    return {"continuity": "continuous"} if any(map(_SETS_LOCK.search, texts)) else {}
