"""What claims are made of: unknown circuits and their faulty copies, as Z3 terms."""
