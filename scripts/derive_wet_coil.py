"""Derive the coefficients of `wet_coil_regression`, and measure the fit's error.

Run `python scripts/derive_wet_coil.py`, and paste the tables into wet_coil/_fits.py. The errors are
those of the tables that are in that file.
"""

from itertools import product

from iec_fmu.studies import factorial


def main() -> None:
    for form, mode in product(("published", "transformed"), ("wet", "dry")):
        fit = factorial.fit(mode, form)
        print(f"{mode.upper()}{'_TRANSFORMED' * (form == 'transformed')} = {{")
        for label, coefficient in fit.coefficients.items():
            print(f'    "{label}": {coefficient!r},')
        print("}")
        errors = factorial.errors_inside(mode, form)
        print(
            f"# R² {fit.r_squared:.4f} at the corners. Inside the box, fit less model: "
            f"mean {errors.mean():+.3f}, RMS {(errors**2).mean() ** 0.5:.3f}, "
            f"from {errors.min():+.3f} to {errors.max():+.3f}"
        )


if __name__ == "__main__":
    main()
