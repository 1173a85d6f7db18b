"""A spectrum viewer whose numbers can be trusted."""
