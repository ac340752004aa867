"""VCF files with their reference.

`haplotypes.read_variants` streams a file into the list of changes that each haplotype carries, and
`changes.edits_between` gives the edits from one such list to another. `reader` makes the history.
"""
