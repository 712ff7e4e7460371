"""Planning from tank stock: the history, the forecast, projected levels, and the orders that they call for."""
