# What plot.launch.py and demo.launch.py start from. Your own file and arguments override it.
/**:
  ros__parameters:
    # rqt_plot sorts its whole history again on each update, and falls behind a fast topic.
    max_rate_hz: 50
