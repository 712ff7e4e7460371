"""Getting road distances and shapes in the background, while the dispatcher goes on working."""
