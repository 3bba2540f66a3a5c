"""Running a system through time: fused into one function, or FMU by FMU."""
