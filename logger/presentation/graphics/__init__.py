"""What the charts and the plan show."""
