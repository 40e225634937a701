"""What the manual promises to programs and files. It may gain entries, but loses none.

What needs a running node is checked against these tables in ros/test_released.py.
"""

import inspect
import re
from array import array
from collections import deque, namedtuple
from operator import attrgetter
from types import SimpleNamespace

import numpy as np
import pytest

import rot_bridge
from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from rot_bridge.settings import node
from test.support.command import log, run
from test.support.data import ROOT, rpy

# The defaults, which also give the types.
PARAMETERS = {
    "topics": ["imu/data"],
    "sequence": "rpy",
    "degrees": False,
    "continuity": "continuous",
    "lock_tolerance_deg": 0.5,
    "lock_band_deg": 5.0,
    "lock_hold": "body",
    "input_frames": "auto",
    "output_frames": "auto",
    "mount_rpy_deg": [0.0, 0.0, 0.0],
    "max_rate_hz": 0.0,
    "covariance_frame": "world",
    "stamp": "header",
    "type": "",
    "field": "",
    "field_order": "auto",
    "tf_frames": [],
    "all_topics": False,
    "invert": False,
    "mount_from_tf": "",
    "declination_deg": 0.0,
    "world_rpy_deg": [0.0, 0.0, 0.0],
    "zero": "none",
    "zero_after_s": 0.0,
    "only_frame": "",
    "reference_frame": "",
    "reference_topic": "",
    "max_gap_s": 1.0,
    "input_representation": "quaternion",
    "input_degrees": False,
    "batch_ms": 0.0,
    "unflip_after_s": 0.0,
    "rate_window_s": 0.0,
    "stamp_field": "",
    "stamp_unit": "s",
}

AXES = "auto enu_flu ned_frd nwu_flu optical opengl unity enu_rdf fur_fur"
CHOICES = {
    "continuity": "continuous smooth unwrapped principal",
    "lock_hold": "body world",
    "input_frames": AXES,
    "output_frames": AXES,
    "zero": "none heading level both pose joint",
    "covariance_frame": "world body euler",
    "stamp": "header receive",
    "input_representation": "sxyz rzxz quaternion_wxyz matrix dcm mrp",
    "field_order": "auto xyzw wxyz",
    "stamp_unit": "s ms us ns",
}

LAUNCH_ARGUMENTS = {
    "bridge": [*PARAMETERS, "use_sim_time", "namespace", "params_file", "rot_bridge_name"]
}
LAUNCH_ARGUMENTS["plot"] = [*LAUNCH_ARGUMENTS["bridge"], "viewer"]
LAUNCH_ARGUMENTS["demo"] = [*LAUNCH_ARGUMENTS["plot"], "duration"]
VIEWERS = ["attitude", "rqt_plot"]

TOPICS = {
    "imu/data_euler": "geometry_msgs/msg/Vector3Stamped",
    "imu/data_attitude": "rot_bridge_msgs/msg/Attitude",
    "/diagnostics": "diagnostic_msgs/msg/DiagnosticArray",
    "imu/data_quaternion": "geometry_msgs/msg/QuaternionStamped",
}

SERVICES = {
    "rot_bridge/quaternion_to_euler": "rot_bridge_msgs/srv/QuaternionToEuler",
    "rot_bridge/convert": "rot_bridge_msgs/srv/Convert",
    "rot_bridge/reset": "std_srvs/srv/Trigger",
    "rot_bridge/zero": "rot_bridge_msgs/srv/Zero",
}

DEFINITIONS = {
    "msg/Attitude.msg": """
        std_msgs/Header header
        string sequence
        bool degrees
        geometry_msgs/Vector3 angles
        geometry_msgs/Vector3 principal
        geometry_msgs/Vector3 rates
        geometry_msgs/Vector3 stddev
        bool rates_valid
        bool stddev_valid
        float64 heading
        float64 lock_distance
        float64 lock_error
    """,
    "srv/Convert.srv": """
        string source
        string target
        float64[] values
        bool degrees
        bool continuous
        ---
        bool success
        string message
        float64[] values
        string source
        string target
    """,
    "srv/QuaternionToEuler.srv": """
        geometry_msgs/Quaternion quaternion
        string sequence
        bool degrees
        ---
        bool success
        string message
        geometry_msgs/Vector3 angles
        string sequence
        float64 lock_distance
    """,
    "srv/Zero.srv": """
        string topic
        string mode
        ---
        bool success
        string message
    """,
}

SIGNATURES = {
    "EulerTracker": "(sequence='rpy', *, degrees=False, continuity='continuous', "
    "lock_tolerance_deg=0.5, lock_band_deg=5.0, lock_hold='body', invert=False, "
    "input_frames='auto', output_frames='auto', mount_rpy_deg=(0.0, 0.0, 0.0), "
    "declination_deg=0.0, world_rpy_deg=(0.0, 0.0, 0.0), zero='none', "
    "input_representation='quaternion', input_degrees=False)",
    "EulerTracker.update": "(self, quaternion_xyzw)",
    "EulerTracker.reset": "(self)",
    "convert": "(values, source, target, degrees=False, continuous=False)",
    "compose": "(a_from_b, b_from_c, representation='quaternion', *, degrees=False)",
    "invert": "(a_from_b, representation='quaternion', *, degrees=False)",
    "rotate_vectors": "(a_from_b, vectors_in_b, representation='quaternion', *, degrees=False)",
}

SHARED_FLAGS = """
    --topic --tf-frame --reference --reference-topic --override --params-file --sequence --degrees
    --continuity --lock-tolerance-deg --lock-band-deg --lock-hold --unflip-after-s --invert
    --input-frames --output-frames --mount-rpy-deg --mount-from-tf --declination-deg
    --world-rpy-deg --zero --zero-after-s --only-frame --reference-frame --max-gap-s --max-rate-hz
    --rate-window-s --stamp --input-representation --input-degrees --field --field-order
    --stamp-field --stamp-unit
"""
FLAGS = {
    "demo": "--plot",
    "convert": "--degrees --continuous",
    "echo": f"{SHARED_FLAGS} --radians --once --timeout --ros-args --type",
    "log": f"{SHARED_FLAGS} -o --output --plot --child-frame --sensor --columns --time-column "
    "--time-unit --rate-hz",
}

# What `echo` prints for these flags. At the time 7.25, the topic imu and the frame base have a
# roll, pitch and yaw of 10, 20 and 30 degrees, and the topic level has none.
ECHO_LINES = {
    "imu": "imu  roll   10.000  pitch   20.000  yaw   30.000  heading   60.000 deg  time 7.250",
    "imu --radians --sequence ypr": (
        "imu  yaw  0.52360  pitch  0.34907  roll  0.17453  heading  1.04720 rad  time 7.250"
    ),
    "imu --rate-window-s 0.1": (
        "imu  roll   10.000  pitch   20.000  yaw   30.000  heading   60.000 deg"
        "  rates nan nan nan deg/s  time 7.250"
    ),
    "imu --reference level": (
        "imu from level  roll   10.000  pitch   20.000  yaw   30.000  heading   60.000 deg"
        "  time 7.250"
    ),
    "--tf-frame base": (
        "base in map  roll   10.000  pitch   20.000  yaw   30.000  heading   60.000 deg  time 7.250"
    ),
}

ECHO_FAILURES = {
    "absent --once --timeout 0.5": 1,
    "imu --sequence xxy": 1,
    "imu --no-such-flag": 2,
}
"""The exit status for these flags. After a line under --once, and on SIGINT or SIGTERM, it is 0."""


@pytest.mark.parametrize(("name", "default"), PARAMETERS.items())
def test_parameters_keep_their_types_defaults_and_choices(name, default):
    definition, choices = node.PARAMETERS[name], CHOICES.get(name, "").split()
    assert repr(definition.default) == repr(
        tuple(default) if isinstance(default, list) else default
    )
    assert list(map(definition.parse, choices)) == choices


def test_launch_arguments():
    assert set(LAUNCH_ARGUMENTS["bridge"]) <= set(node.LAUNCH_ARGUMENTS)
    assert list(map(node.VIEWER.parse, VIEWERS)) == VIEWERS


@pytest.mark.parametrize(("file", "released"), DEFINITIONS.items())
def test_messages_and_services_keep_their_fields(file, released):
    text = (ROOT / "rot_bridge_msgs" / file).read_text()
    assert re.sub(r"#.*", "", text).split() == released.split()


@pytest.mark.parametrize(("command", "flags"), FLAGS.items(), ids=FLAGS)
def test_flags(command, flags):
    assert set(flags.split()) <= set(re.findall(r"-[-a-z]+", run(command, "--help").out))


@pytest.mark.parametrize(
    "flags",
    [
        "--columns b c d e --time-column a --time-unit ms",
        "--time-unit ms --time-column 1 --mount-rpy-deg 0 0 0 --columns 2 3 4 5",
        "--columns b c d e --time-column a --time-unit ms --mount-rpy-deg 0 0 0",
    ],
)
def test_flags_stand_before_or_after_the_path(tmp_path, flags):
    path = tmp_path / "log.csv"
    path.write_text("a,b,c,d,e\n1500,0,0,1,1\n")
    for arguments in ([*flags.split(), path], [path, *flags.split()]):
        assert log("--degrees", *arguments).out == (
            "time_s,sxyz_roll_x_deg,sxyz_pitch_y_deg,sxyz_yaw_z_deg\n1.500,0.0,0.0,90.0\n"
        )


@pytest.mark.parametrize(("name", "released"), SIGNATURES.items())
def test_signatures_only_gain_optional_keywords(name, released):
    parameters = inspect.signature(attrgetter(name)(rot_bridge)).parameters.values()
    old = [p for p in parameters if re.search(rf"[( ]{p.name}[=,)]", released)]
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in old])
    assert str(bare) == released
    assert all(
        p.kind is p.KEYWORD_ONLY and p.default is not p.empty for p in parameters if p not in old
    )


def test_the_trackers_keywords_are_parameters_with_the_same_defaults():
    for name, keyword in inspect.signature(EulerTracker).parameters.items():
        assert keyword.default == node.PARAMETERS[name].default


def test_the_tracker_takes_its_keywords_and_no_others():
    tracker = EulerTracker(sequence="ypr", degrees=True, mount_rpy_deg=[10, 0, 0])
    assert tracker.sequence == "rzyx"
    assert tracker.update(quaternion_xyzw=rpy(10, 20, 30)) == pytest.approx((30, 20, 0))
    with pytest.raises(TypeError, match="max_rate_hz"):
        EulerTracker(max_rate_hz=5)


# The kinds of value that callers pass to the library.
ANGLES = np.array([(10, 20, 30), (-40, 5, 60), (15, -70, 40), (0, 0, 90), (1, 2, 3)], dtype=float)
QUATERNIONS = np.array([rpy(*angles) for angles in ANGLES])


def pandas():
    return pytest.importorskip("pandas")


def named(q):
    return dict(zip("xyzw", q.tolist(), strict=True))


def message(q):
    return pytest.importorskip("geometry_msgs.msg").Quaternion(**named(q))


def frame(rows, columns="xyzw"):
    return pandas().DataFrame(rows, columns=list(columns))


ONE = {
    "list": list,
    "tuple": tuple,
    "deque": deque,
    "array.array": lambda q: array("d", q),
    "ndarray": np.array,
    "float32": np.float32,
    "message": message,
    "object": lambda q: SimpleNamespace(**named(q)),
    "named tuple": lambda q: namedtuple("Turn", "x y z w")(*q),
    "named tuple, w first": lambda q: namedtuple("Turn", "w x y z")(**named(q)),
    "named tuple i, j, k, w": lambda q: namedtuple("Turn", "i j k w")(*q),
    "Series": lambda q: pandas().Series(q),
    "Series i, j, k, w": lambda q: pandas().Series(q, index=list("ijkw")),
    "Series, w first": lambda q: pandas().Series(named(q))[list("wxyz")],
    "Series with a time": lambda q: pandas().Series({"t": 5.0, **named(q)}),
}

MANY = {
    "ndarray": np.array,
    "by column in memory": np.asfortranarray,
    "nested lists": np.ndarray.tolist,
    "messages": lambda rows: list(map(message, rows)),
    "DataFrame": frame,
    "DataFrame i, j, k, w": lambda rows: frame(rows, "ijkw"),
    "DataFrame qx ... qw": lambda rows: frame(rows, ["qx", "qy", "qz", "qw"]),
    "DataFrame, w first": lambda rows: frame(rows)[list("wxyz")],
    "DataFrame with a time": lambda rows: frame(rows).assign(t=5.0),
    "itertuples": lambda rows: list(frame(rows).itertuples()),
    "record array": lambda rows: np.rec.fromarrays(rows.T, names=list("xyzw")),
}


def assert_read_as(given, numbers, angles):
    assert convert(given, "quaternion", "rpy", degrees=True) == pytest.approx(angles, abs=1e-4)
    assert invert(given) == pytest.approx(numbers * [-1, -1, -1, 1], abs=1e-6)
    assert compose(given, given) == pytest.approx(compose(numbers, numbers), abs=1e-6)
    turned = rotate_vectors(numbers, [1, 2, 3])
    assert rotate_vectors(given, [1, 2, 3]) == pytest.approx(turned, abs=1e-6)


@pytest.mark.parametrize("kind", ONE)
def test_one_quaternion(kind):
    given = ONE[kind](QUATERNIONS[0])
    assert_read_as(given, QUATERNIONS[0], ANGLES[0])
    assert EulerTracker(degrees=True).update(given) == pytest.approx((10, 20, 30), abs=1e-4)


@pytest.mark.parametrize("count", [1, 3, 4, 5])
@pytest.mark.parametrize("kind", MANY)
def test_a_quaternion_for_each_row(kind, count):
    assert_read_as(MANY[kind](QUATERNIONS[:count]), QUATERNIONS[:count], ANGLES[:count])


@pytest.mark.parametrize("form", ["quaternion", "quaternion_wxyz"])
def test_the_tracker_takes_a_generator_and_a_frame_of_one_row(form):
    tracker = EulerTracker(degrees=True, input_representation=form)
    ordered = QUATERNIONS[0] if form == "quaternion" else np.roll(QUATERNIONS[0], 1)
    assert tracker.update(value for value in ordered) == pytest.approx((10, 20, 30))
    assert tracker.update(frame(QUATERNIONS[:1])) == pytest.approx((10, 20, 30))


def test_the_tracker_does_not_take_the_numbers_of_a_frames_columns_for_a_quaternion():
    with pytest.raises(ValueError, match="four"):
        EulerTracker().update(pandas().DataFrame(QUATERNIONS))


def test_angles_and_vectors_in_a_frame_are_read_in_order():
    quaternions = convert(frame(ANGLES, "rpy"), "rpy", "quaternion", degrees=True)
    assert quaternions == pytest.approx(QUATERNIONS)
    turned = rotate_vectors(rpy(yaw=90), frame(np.eye(3), "xyz"))
    assert turned == pytest.approx(np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]))


@pytest.mark.parametrize(
    ("source", "shape", "count"),
    [
        ("rpy", (3,), ()),
        ("rpy", (1, 3), (1,)),
        ("rpy", (3, 3), (3,)),
        ("rpy", (12,), (4,)),
        ("rpy", (0, 3), (0,)),
        ("quaternion", (4, 4), (4,)),
        ("quaternion", (3, 4), (3,)),
        ("quaternion", (16,), (4,)),
        ("matrix", (9,), ()),
        ("matrix", (3, 3), ()),
        ("matrix", (1, 9), (1,)),
        ("matrix", (1, 3, 3), (1,)),
        ("matrix", (4, 3, 3), (4,)),
        ("matrix", (4, 9), (4,)),
        ("matrix", (36,), (4,)),
        ("matrix", (144,), (16,)),
        ("matrix", (0, 3, 3), (0,)),
    ],
)
def test_arrays_of_each_shape(source, shape, count):
    angles = np.resize(ANGLES, (*count, 3))
    values = convert(angles, "rpy", source, degrees=True).reshape(shape)
    assert convert(values, source, "rpy", degrees=True) == pytest.approx(angles)
