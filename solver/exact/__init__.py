"""True lower bounds, by set partitioning over trips. docs/proof.md has the argument."""
