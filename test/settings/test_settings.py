import math

import pytest

from rot_bridge import EulerTracker
from test.support.stream import Rig


@pytest.mark.parametrize(
    ("name", "given", "normal"),
    [
        ("sequence", 313, "rzxz"),
        ("degrees", "True", True),
        ("degrees", 0, False),
        ("continuity", "Principal", "principal"),
        ("max_rate_hz", 50, 50.0),
        ("max_rate_hz", "1e2", 100.0),
        ("mount_rpy_deg", [180, 0, 0], (180.0, 0.0, 0.0)),
        ("mount_rpy_deg", "[180, 0, -0.5]", (180.0, 0.0, -0.5)),
        ("field", "poses[1].orientation", "poses[1].orientation"),
    ],
)
def test_values_are_taken_as_yaml_and_people_give_them(name, given, normal):
    assert getattr(Rig(**{name: given}).stream.settings, name) == normal


@pytest.mark.parametrize(
    ("name", "bad"),
    [
        ("degrees", "maybe"),
        ("continuity", False),
        ("max_rate_hz", -1),
        ("max_rate_hz", math.nan),
        ("max_rate_hz", True),
        ("lock_band_deg", 91),
        ("mount_rpy_deg", [180, 0]),
        ("mount_rpy_deg", [math.inf, 0, 0]),
        ("mount_rpy_deg", 180),
        ("input_frames", "ned"),
        ("type", "Imu"),
        ("field", "__import__('os').getcwd()"),
        ("field", "poses[1:2]"),
        ("field", "__class__"),
    ],
)
def test_a_bad_value_is_named_with_what_would_do(name, bad):
    with pytest.raises(ValueError, match=f"^{name} ") as error:
        Rig(**{name: bad})
    assert str(error.value).endswith(repr(bad))


def test_the_tolerance_must_fit_in_the_band():
    with pytest.raises(ValueError, match=r"lock_tolerance_deg \(6\).*lock_band_deg \(5\)"):
        EulerTracker(lock_tolerance_deg=6)
