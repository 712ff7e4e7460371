"""The methods of the four papers. docs/methods.md says where each differs from its paper, and why."""
