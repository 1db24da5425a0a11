"""The formats that circuits are read from and written to, a module or folder for each."""
