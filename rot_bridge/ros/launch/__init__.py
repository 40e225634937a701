"""What the launch files run."""
