"""What the readers and writers of several circuit formats share."""
