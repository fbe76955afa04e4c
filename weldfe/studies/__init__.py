"""What ties the stages together."""
