# What plot.launch.py and demo.launch.py start from. Your own file and arguments override it.
/**:
  ros__parameters:
    # No screen shows more, and rqt_plot falls behind a fast topic.
    max_rate_hz: 50
    # Nobody sees this delay, and it saves the node CPU.
    batch_ms: 20
    # A body that was tumbled reads level again once it rests upright.
    unflip_after_s: 1.0
