"""What version 0.1.0 offered. Programs and files rely on it, so nothing here may change."""

from pathlib import Path

EXAMPLE_FILE = Path(__file__).with_suffix(".yaml")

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
}

CHOICES = {
    "continuity": ["continuous", "unwrapped", "principal"],
    "lock_hold": ["body", "world"],
    "input_frames": ["enu_flu", "ned_frd", "nwu_flu"],
    "output_frames": ["enu_flu", "ned_frd", "nwu_flu"],
    "covariance_frame": ["world", "body", "euler"],
    "stamp": ["header", "receive"],
    "field_order": ["xyzw", "wxyz"],
}

LAUNCH_ARGUMENTS = {
    "bridge": [*PARAMETERS, "use_sim_time", "namespace", "params_file"],
    "plot": [*PARAMETERS, "use_sim_time", "namespace", "params_file"],
    "demo": [*PARAMETERS, "use_sim_time", "namespace", "params_file", "duration"],
}

TOPICS = {
    "imu/data_euler": "geometry_msgs/msg/Vector3Stamped",
    "imu/data_attitude": "rot_bridge_msgs/msg/Attitude",
    "/diagnostics": "diagnostic_msgs/msg/DiagnosticArray",
}

SERVICES = {
    "rot_bridge/quaternion_to_euler": "rot_bridge_msgs/srv/QuaternionToEuler",
    "rot_bridge/convert": "rot_bridge_msgs/srv/Convert",
    "rot_bridge/reset": "std_srvs/srv/Trigger",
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
}

SIGNATURES = {
    "EulerTracker": "(sequence='rpy', *, degrees=False, continuity='continuous', "
    "lock_tolerance_deg=0.5, lock_band_deg=5.0, lock_hold='body', input_frames='auto', "
    "output_frames='auto', mount_rpy_deg=(0.0, 0.0, 0.0))",
    "EulerTracker.update": "(self, quaternion_xyzw)",
    "EulerTracker.reset": "(self)",
    "convert": "(values, source, target, degrees=False, continuous=False)",
    "compose": "(a_from_b, b_from_c, representation='quaternion', *, degrees=False)",
    "invert": "(a_from_b, representation='quaternion', *, degrees=False)",
    "rotate_vectors": "(a_from_b, vectors_in_b, representation='quaternion', *, degrees=False)",
}

FLAGS = {
    "demo": "--plot",
    "convert": "--degrees --continuous",
    "log": "-o --output --plot --topic --child-frame --columns --time-column --time-unit "
    "--sequence --degrees --continuity --lock-tolerance-deg --lock-band-deg --lock-hold "
    "--input-frames --output-frames --mount-rpy-deg --max-rate-hz --stamp --field --field-order",
}
