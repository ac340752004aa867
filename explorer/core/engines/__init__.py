"""The algorithms: balancing, fingerprints and LCE, and the baselines."""
