"""The compiled loops. Importing any of them loads numba, so small jobs never do."""
