"""What the user has chosen, and the work that follows from it. No Qt."""
