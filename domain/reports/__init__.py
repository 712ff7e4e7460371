"""What was ordered, planned and delivered over a range of days."""
