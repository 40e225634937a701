"""The demo: a simulated IMU, in a DDS domain of its own."""
