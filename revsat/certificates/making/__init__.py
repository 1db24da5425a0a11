"""The search for proofs that the verifier can check. It may use any engine, solver or heuristic."""
