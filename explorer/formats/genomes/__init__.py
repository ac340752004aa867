"""Writing a tree of versions for other programs: as Newick, as FASTA and as VCF."""
