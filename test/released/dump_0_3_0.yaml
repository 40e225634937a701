/robot/rot_bridge:
  ros__parameters:
    all_topics: false
    batch_ms: 0.0
    continuity: continuous
    covariance_frame: world
    declination_deg: 0.0
    degrees: true
    executor: auto
    field: ''
    field_order: xyzw
    input_degrees: false
    input_frames: enu_flu
    input_representation: quaternion
    invert: false
    lock_band_deg: 5.0
    lock_hold: body
    lock_tolerance_deg: 0.5
    max_gap_s: 1.0
    max_rate_hz: 0.0
    mount_from_tf: ''
    mount_rpy_deg:
    - 0.0
    - 0.0
    - 0.0
    only_frame: ''
    output_frames: enu_flu
    overrides:
      imu:
        mount_rpy_deg:
        - 180.0
        - 0.0
        - 0.0
    qos_overrides:
      /robot/imu:
        subscription:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: best_effort
      /robot/imu_attitude:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/imu_euler:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/imu_quaternion:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/pose_attitude:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/pose_euler:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/pose_quaternion:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/px4_attitude:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/px4_euler:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
      /robot/px4_quaternion:
        publisher:
          depth: 1000
          durability: volatile
          history: keep_last
          reliability: reliable
    rate_window_s: 0.0
    reference_frame: ''
    reference_topic: ''
    sequence: rpy
    stamp: header
    stamp_field: ''
    stamp_unit: s
    start_type_description_service: true
    tf_frames: ''
    topics: imu,pose,px4
    type: ''
    unflip_after_s: 0.0
    use_sim_time: false
    world_rpy_deg:
    - 0.0
    - 0.0
    - 0.0
    zero: none
    zero_after_s: 0.0
