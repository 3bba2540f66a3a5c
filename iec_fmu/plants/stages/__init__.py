"""One piece of equipment a file, wired to its control and its accounts."""
