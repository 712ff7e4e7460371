"""The Compare screen: methods and objectives side by side, and the trade-off."""
