"""Annual runs, comparisons, sweeps, fits, optimisation and validation."""
