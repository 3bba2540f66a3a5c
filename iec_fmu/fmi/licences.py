"""The notices that travel with exported code."""

from importlib.util import find_spec
from pathlib import Path

from iec_fmu.errors import InputError

FMI_HEADERS = ("fmi2Functions.h", "fmi2FunctionTypes.h", "fmi2TypesPlatform.h")
_PACKAGE = Path(__file__).parent.parent


def own_licence() -> str:
    """A wheel carries it inside the package; a checkout has it beside it."""
    places = _PACKAGE / "_shipped" / "LICENSE", _PACKAGE.parent / "LICENSE"
    return next(path for path in places if path.is_file()).read_text(encoding="utf-8")


def fmi_headers() -> dict[str, str]:
    """The standard's headers, from FMPy's folder but without importing it."""
    package = find_spec("fmpy")
    if package is None or package.origin is None:
        raise InputError("The FMI headers are missing. Install them with: pip install fmpy")
    folder = Path(package.origin).with_name("c-code")
    return {name: (folder / name).read_text("utf-8", "replace") for name in FMI_HEADERS}


def native_licences() -> dict[str, bytes]:
    """Members of a native FMU. The headers ask for their notice to go with binaries."""
    header = fmi_headers()["fmi2Functions.h"]
    start = header.index("Copyright")
    notice = header[start : header.index("*/", start)]
    return {
        "documentation/licenses/license.txt": own_licence().encode(),
        "documentation/licenses/license-fmi-headers.txt": notice.encode(),
    }
