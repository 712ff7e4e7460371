"""What happens once the sheets are printed: breakdowns, delays, short deliveries and absences."""
