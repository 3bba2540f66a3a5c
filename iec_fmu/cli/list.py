"""iec-fmu list"""

from iec_fmu.cli import output
from iec_fmu.cli.options import Json


def command(json: Json = False) -> None:
    """List the shipped devices, systems and climates."""
    from iec_fmu import catalog
    from iec_fmu.weather import CLIMATES

    loaded = map(catalog.load_device, catalog.device_files())
    devices = [
        {"name": each.name, "kind": each.model.kind, "description": each.description}
        for each in sorted(loaded, key=lambda each: (each.model.kind != "cooler", each.model.kind))
    ]
    systems = [
        {"name": name, "description": catalog.load_system(name).description}
        for name in catalog.system_files()
    ]
    if json:
        output.print_json({"devices": devices, "systems": systems, "climates": CLIMATES})
        return
    output.print_table("Devices", ["Name", "Kind", "What"], ([*d.values()] for d in devices))
    output.print_table("Systems", ["Name", "What"], ([*s.values()] for s in systems))
    print(f"Climates: {', '.join(CLIMATES)}")
