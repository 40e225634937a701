# What plot.launch.py and demo.launch.py start from. Your own file and arguments override it.
/**:
  ros__parameters:
    # Near gimbal lock, give up 5 degrees at most, so that roll and yaw do not swing. If you set
    # lock_tolerance_deg or lock_band_deg, the launch files leave this out.
    continuity: smooth
    # No screen shows more, and rqt_plot falls behind a fast topic.
    max_rate_hz: 50
    # Nobody sees this delay, and it saves the node CPU.
    batch_ms: 20
    # A body that was tumbled reads level again once it rests upright.
    unflip_after_s: 1.0
