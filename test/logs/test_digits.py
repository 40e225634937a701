import math
import sys

import numpy as np
import pytest

from rot_bridge.logs.output.digits import make_formatter


@pytest.fixture(params=["orjson", "repr"])
def as_text(request, monkeypatch):
    if request.param == "orjson":
        pytest.importorskip("orjson")
    else:
        monkeypatch.setitem(sys.modules, "orjson", None)
    return make_formatter()


def test_angles_of_any_size_are_written_as_repr_would(as_text):
    random = np.random.default_rng(7)
    sizes = 10.0 ** random.integers(-20, 20, (20_000, 1))
    for angles in (random.uniform(-7, 7, (20_000, 3)) * sizes).tolist():
        assert as_text(tuple(angles)) == ",".join(map(repr, angles))


def test_so_are_those_where_the_spelling_or_the_spacing_of_floats_changes(as_text):
    edges = [0.0, 180.0, *(10.0**n for n in range(-8, 18)), *(2.0**n for n in range(-30, 60))]
    for edge in edges:
        for value in (math.nextafter(edge, -1), edge, math.nextafter(edge, math.inf)):
            assert as_text((0.5, value, -value)) == f"0.5,{value!r},{-value!r}"
