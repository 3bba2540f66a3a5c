"""Controls and accounts: the parts of a system that are not equipment."""
