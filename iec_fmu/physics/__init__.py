"""Physics as plain functions of floats, NumPy arrays or CasADi expressions."""
