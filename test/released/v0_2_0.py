"""What version 0.2.0 added. Programs and files rely on it, so nothing here may change."""

from pathlib import Path

EXAMPLE_FILE = Path(__file__).with_suffix(".yaml")

PARAMETERS = {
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
}

CHOICES = {
    "continuity": ["smooth"],
    "input_frames": ["optical", "opengl", "unity", "enu_rdf", "fur_fur"],
    "output_frames": ["optical", "opengl", "unity", "enu_rdf", "fur_fur"],
    "zero": ["none", "heading", "level", "both", "pose"],
    "input_representation": ["sxyz", "rzxz", "quaternion_wxyz", "matrix", "dcm", "mrp"],
}

LAUNCH_ARGUMENTS = {file: [*PARAMETERS, "rot_bridge_name"] for file in ("bridge", "plot", "demo")}

TOPICS = {"imu/data_quaternion": "geometry_msgs/msg/QuaternionStamped"}

SERVICES = {"rot_bridge/zero": "rot_bridge_msgs/srv/Zero"}

DEFINITIONS = {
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
}

FLAGS = {
    "log": "--reference --reference-topic --tf-frame --sensor --rate-hz --invert --mount-from-tf "
    "--declination-deg --world-rpy-deg --zero --zero-after-s --only-frame --reference-frame "
    "--max-gap-s --input-representation --input-degrees",
}
