"""Derive the coefficients of `wet_coil_regression`, and measure the fit's error.

Run `python scripts/derive_wet_coil.py`, and paste the two tables into the model's file.
"""

from iec_fmu.studies import factorial


def main() -> None:
    for mode in ("wet", "dry"):
        fit = factorial.fit(mode)
        print(f"{mode.upper()} = {{")
        for label, coefficient in fit.coefficients.items():
            print(f'    "{label}": {coefficient!r},')
        print("}")
        errors = factorial.errors_inside(mode)
        print(
            f"# R² {fit.r_squared:.4f} at the corners. Inside the box, fit less model: "
            f"mean {errors.mean():+.3f}, RMS {(errors**2).mean() ** 0.5:.3f}, "
            f"from {errors.min():+.3f} to {errors.max():+.3f}"
        )


if __name__ == "__main__":
    main()
