"""What watches a stream and changes nothing: the sensor's own witnesses, and gimbal lock."""
