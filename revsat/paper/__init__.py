"""The paper's theory: its bounds, its (L,n)-complete sets, and its propositions in Z3."""
