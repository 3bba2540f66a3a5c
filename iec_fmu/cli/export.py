"""iec-fmu export"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

from iec_fmu import catalog, fmi
from iec_fmu.cli import export_energyplus as energyplus
from iec_fmu.cli import output
from iec_fmu.cli.options import Folder, Json, Names, Settings, Units, option, parse_settings, switch
from iec_fmu.cli.point_options import Size, sized_device
from iec_fmu.cli.study_options import Baseline, add_once
from iec_fmu.cli.weather_options import WeatherOptions, load_climates
from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.fmi.export import fmu_path
from iec_fmu.fmi.variables import fmu_variables

FORMATS = ("fmu", "modelica", "energyplus")
_MAY_NOT_SETTLE = (
    "has a return-air loop, in which the controls may never settle if your tool steps the parts "
    "side by side. Export one plant with --plant, or the system as one FMU."
)


def command(
    names: Names = None,
    out: Folder = Path("build"),
    platform: Annotated[
        list[str] | None,
        option(
            "NAME,...",
            "linux64, win64, darwin64, aarch64-darwin or all. Default: this machine's.",
            "--platform",
        ),
    ] = None,
    backend: Annotated[
        str,
        option(
            "native|python",
            "A native FMU needs nothing installed. Use 'python' for a model that cannot be "
            "compiled to C.",
            "--backend",
        ),
    ] = "native",
    ssp: Annotated[
        bool, switch("--ssp", "Write a system as an SSP package of its parts' FMUs.")
    ] = False,
    form: Annotated[
        str,
        option(
            "|".join(FORMATS),
            "Write DIR/NAME.fmu, the Modelica package DIR/IecFmu, or DIR/NAME.idf.",
            "--format",
        ),
    ] = "fmu",
    fixed_parameters: Annotated[
        bool,
        switch(
            "--fixed-parameters",
            "Declare the parameters fixed, not tunable. Best for OpenModelica.",
        ),
    ] = False,
    size: Size = None,
    plant: Annotated[str | None, option("NAME", "Export only this plant of a system.")] = None,
    control: Annotated[
        str | None,
        option(
            "dispatcher|external",
            "With --plant: 'external' makes each actuator an input, for your own controls.",
        ),
    ] = None,
    baseline: Baseline = None,
    settings: Settings = None,
    weather: energyplus.Site = None,
    weather_option: WeatherOptions = None,
    primary: energyplus.Primary = None,
    secondary: energyplus.Secondary = None,
    set_point: energyplus.SetPoint = None,
    units: Units = "si",
    as_json: Json = False,
) -> None:
    """Export FMUs, Modelica models or EnergyPlus objects."""
    if form not in FORMATS:
        raise unknown_name("format", form, FORMATS)
    values = parse_settings(settings)
    chosen = {"plant": plant, "control": control, "baseline": baseline}
    add_once(values, {name: value for name, value in chosen.items() if value is not None})
    if (values or size is not None) and not names:
        raise InputError(
            "--set, --size, --plant, --control and --baseline need the name of a device or "
            "system: export NAME --set ..."
        )
    if ssp and backend != "native":
        raise InputError("--ssp chooses the back end of each part itself. Leave out --backend.")
    if ssp and fixed_parameters:
        raise InputError("An SSP package sets its parts' parameters. Leave out --fixed-parameters.")
    for_fmus = {"--platform": platform, "--backend": backend != "native", "--ssp": ssp}
    _only_for("fmu", form, {**for_fmus, "--fixed-parameters": fixed_parameters})
    airs = {"--weather": weather, "--primary": primary, "--secondary": secondary}
    _only_for(
        "energyplus", form, {**airs, "--set-point": set_point, "--weather-option": weather_option}
    )

    losses = energyplus.take_losses(values) if form == "energyplus" else {}
    components = [
        catalog.load(sized_device(name, size), **values) for name in dict.fromkeys(names or ())
    ]
    if form == "modelica":
        _write_package(components, out, as_json)
    elif form == "energyplus":
        from iec_fmu.exports.energyplus import can_export

        devices = map(catalog.load_device, catalog.device_files())
        coolers = components or list(filter(can_export, devices))
        (site,) = load_climates([weather] if weather else None, weather_option) or [None]
        energyplus.write(coolers, out, site, primary, secondary, set_point, units, as_json, losses)
    else:
        shipped = [*([] if ssp else catalog.device_files()), *catalog.system_files()]
        components = components or list(map(catalog.load, shipped))
        _check_before_writing(components, out, ssp)
        options: dict[str, Any] = {"platforms": platform or None}
        options |= {} if ssp else {"backend": backend, "fixed_parameters": fixed_parameters}
        write: Callable[..., Path] = fmi.export_ssp if ssp else fmi.export_fmu
        with output.progress() as report:
            paths = {each.name: write(each, out, progress=report, **options) for each in components}
        for each in components:
            if ssp and isinstance(each.model, System) and each.model.loops:
                output.warn(f"{each.name} {_MAY_NOT_SETTLE}")
        _report_fmus(paths, None if ssp or backend != "native" else out, as_json)


def _only_for(wanted: str, form: str, flags: Mapping[str, object]) -> None:
    for flag, given in flags.items():
        if given and form != wanted:
            raise InputError(f"{flag} is for --format {wanted}. Leave it out.")


def _write_package(components: list[Component], out: Path, as_json: bool) -> None:
    from iec_fmu.exports.modelica import export_modelica

    with output.progress() as report:
        folder = export_modelica(components or None, out, progress=report)
    files = [path for path in sorted(folder.glob("*/*.mo")) if path.stem != "package"]
    files = [path for path in files if path.parent.name != "Internal"]
    models = [f"IecFmu.{path.parent.name}.{path.stem}" for path in files]
    if as_json:
        size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
        package = {"name": "IecFmu", "path": str(folder), "bytes": size}
        output.print_json({"files": [package], "models": models})
    else:
        print(*models, f"Open {folder / 'package.mo'} in your Modelica tool.", sep="\n")


def _report_fmus(paths: Mapping[str, Path], script_folder: Path | None, as_json: bool) -> None:
    from iec_fmu.exports.modelica.import_script import write_import_script

    script = script_folder and write_import_script(script_folder)
    if as_json:
        files = [{"name": k, "path": str(v), "bytes": v.stat().st_size} for k, v in paths.items()]
        output.print_json({"files": files, "import_script": script})
        return
    rows = [(str(path), round(path.stat().st_size / 1000)) for path in paths.values()]
    output.print_table("Exported", ["File", "kB"], rows)
    if script:
        print(f"To import into OpenModelica, run {script}")


def _check_before_writing(components: list[Component], out: Path, ssp: bool) -> None:
    seen = set()
    for component in components:
        fmu_path(component.name, out)
        fmu_variables(component)
        if ssp and not catalog.is_system(component):
            raise InputError(f"{component.name} is a device, not a system. Leave out --ssp.")
        if component.name.casefold() in seen:  # Windows and macOS ignore case
            raise InputError(f"Two exports are both called '{component.name}'. Rename one's file.")
        seen.add(component.name.casefold())
