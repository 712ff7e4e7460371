"""Road distances and shapes from Valhalla: a graph on this machine, or the office's server."""
