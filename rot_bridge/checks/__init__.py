"""What judges a stream: the sensor's own accelerometer and gyro, and gimbal lock."""
