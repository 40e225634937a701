"""What shows the angles to a person: ``echo``, the rqt plugin and the demo."""
