"""Newick and NEXUS trees, with the sequences of their tips from an alignment or a VCF."""
