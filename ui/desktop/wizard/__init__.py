"""One wizard frame for every method."""
