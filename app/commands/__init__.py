"""What the commands do. Results go to standard output; progress and warnings to standard error."""
