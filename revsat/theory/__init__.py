"""The paper's bounds and its (L,n)-complete sets."""
