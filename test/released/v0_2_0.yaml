/**:
  ros__parameters:
    topics: [thigh, knee]
    tf_frames: [camera]
    degrees: true
    continuity: smooth
    overrides:
      thigh: {source: imus, only_frame: upper_leg, mount_rpy_deg: [180.0, 0.0, 0.0]}
      knee: {source: imus, only_frame: lower_leg, reference_topic: thigh, max_gap_s: 2}
      camera: {reference_frame: map, world_rpy_deg: [0.0, 0.0, 10.0]}
