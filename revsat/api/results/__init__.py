"""What a job establishes: the internal `Record`, the classes that present it, and its files."""
