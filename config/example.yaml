# ros2 launch rot_bridge bridge.launch.py params_file:=example.yaml
# docs/parameters.md lists every parameter. An argument on the command line overrides this file.

# /** matches the node in any namespace.
/**:
  ros__parameters:
    # Each topic T gives T_euler and T_attitude. Types are discovered.
    topics: [imu/data, odom, /fmu/out/vehicle_attitude]

    # These hold for every topic.
    sequence: rpy           # or ypr, sxyz ... rzyz, xyz, ZYX, 313
    degrees: true
    continuity: continuous  # or smooth, unwrapped, principal

    # These hold for one topic each, spelled as in `topics`.
    overrides:
      imu/data:
        # The sensor is mounted upside down. ROS refuses a list that mixes 180 and 0.5.
        mount_rpy_deg: [180.0, 0.0, 0.0]
      odom:
        max_rate_hz: 20
      /fmu/out/vehicle_attitude:
        # PX4's angles are north-east-down. This turns them into ROS's axes.
        output_frames: enu_flu

    # An input is read as its publishers offer it. This one is best-effort, whatever they offer.
    # qos_overrides:
    #   /odom:
    #     subscription:
    #       reliability: best_effort
