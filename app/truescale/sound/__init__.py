"""Sound devices. No Qt."""
