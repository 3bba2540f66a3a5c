"""Make docs/images/plants.png, the plants of the README's first command side by side.

python scripts/report_picture.py [SYSTEM] [WEATHER]
"""

import sys
from pathlib import Path

import iec_fmu

TARGET = Path(__file__).parent.parent / "docs" / "images" / "plants.png"


def main(system: str = "precooling", weather: str = "miami") -> None:
    iec_fmu.run(system, weather).plot().savefig(TARGET, dpi=130, metadata={"Software": None})
    print(f"{TARGET.name}: {TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main(*sys.argv[1:])
