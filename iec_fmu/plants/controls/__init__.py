"""The control of each stage: how much of its equipment runs."""
