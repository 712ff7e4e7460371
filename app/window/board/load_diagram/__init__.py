"""The load of one trip: the tanker from the side, its weight, and a table of what is in each compartment."""

from app.window.board.load_diagram.view import LoadDiagram
