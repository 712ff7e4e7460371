"""Takes the cells out of the files that offices have, without judging them."""
