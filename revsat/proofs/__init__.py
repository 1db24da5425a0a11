"""The paper's propositions in Z3; certificates and their verifier."""
