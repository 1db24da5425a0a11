"""Results that anyone can verify: the trusted `verifier`, and the `making` of proofs for it."""
