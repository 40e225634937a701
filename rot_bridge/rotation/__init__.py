"""What a rotation is: sequences, Euler angles and the other representations."""
