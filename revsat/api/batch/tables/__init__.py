"""The table of a batch: its figures, its forms for programs and for people, and its file."""
