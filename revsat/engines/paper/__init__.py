"""The paper's own methods: its constructions and its decomposition."""
