"""What the board's views share: the selection, the running search and the proof."""
