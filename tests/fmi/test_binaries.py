"""What each platform's binary is, exports and needs. macOS binaries cannot be run here."""

import re
import subprocess

import pytest

from iec_fmu import Component, Input, Model, Output
from iec_fmu.fmi.licences import fmi_headers
from iec_fmu.physics.ops import ca
from tests.fmi.native_fmus import Instance, assert_same, direct, exported

FMI_FUNCTIONS = set(re.findall(r"FMI2_Export +\w+ +(fmi2\w+);", fmi_headers()["fmi2Functions.h"]))
UNARY = [
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "exp",
    "expm1", "log", "log1p", "log10", "sqrt", "erf", "floor", "ceil", "sign", "fabs",
]  # fmt: skip
BINARY = ["atan2", "hypot", "fmod", "remainder", "copysign", "power", "fmin", "fmax"]


class Mathematical(Model):
    """Calls all that a user's model may call, and what a compiler may turn those calls into."""

    inputs = (Input("x", "1", 0.3, (0, 1), "x"), Input("y", "1", 0.7, (0, 1), "y"))
    outputs = (Output("z", "1", "z"),)

    def equations(self, v):
        terms = [getattr(ca, name)(v.x) for name in UNARY]
        terms += [getattr(ca, name)(v.x, v.y) for name in BINARY]
        return {"z": sum(terms) + 10**v.x + 2**v.x + ca.acosh(1 + v.x)}


@pytest.fixture(scope="module")
def fmu():
    return exported(Component(Mathematical()), "all")


@pytest.fixture
def read(tool, fmu):
    def run(platform, *options):
        command = [tool("llvm-readobj"), *options, fmu.binary(platform)]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return run


def symbols(listing):
    return re.findall(r"Symbol \{\n +Name: (\w+)(.*?)\n  \}", listing, re.DOTALL)


def test_the_whole_maths_library_is_available():
    fmu = exported(Component(Mathematical()))
    assert_same(Instance(fmu).initialise().outputs(), direct(fmu.component))


def test_linux(read):
    assert "elf64-x86-64" in read("linux64", "--file-headers")
    listing = read("linux64", "--dyn-syms")
    defined = {name for name, rest in symbols(listing) if "Section: Undefined" not in rest}
    assert defined == FMI_FUNCTIONS and len(defined) == 44
    assert set(re.findall(r"lib\w+\.so", read("linux64", "--needed-libs"))) == {
        "libc.so",
        "libm.so",
    }
    assert max(int(minor) for minor in re.findall(r"@GLIBC_2\.(\d+)", listing)) <= 17


def test_windows(read):
    headers = read("win64", "--file-headers")
    assert "COFF-x86-64" in headers and "IMAGE_FILE_DLL" in headers
    assert set(re.findall(r"Name: (\w+)", read("win64", "--coff-exports"))) == FMI_FUNCTIONS
    assert set(re.findall(r"Name: (\S+)", read("win64", "--coff-imports"))) == {"ucrtbase.dll"}


@pytest.mark.parametrize(
    ("platform", "processors"), [("darwin64", ["x86-64", "arm64"]), ("aarch64-darwin", ["arm64"])]
)
def test_macos(read, platform, processors):
    headers = read(platform, "--file-headers")
    assert re.findall(r"Format: Mach-O (?:64-bit )?(\S+)", headers) == processors
    assert headers.count("DynamicLibrary") == len(processors)
    defined = [
        name.lstrip("_")
        for name, rest in symbols(read(platform, "--symbols"))
        if "Extern" in rest and "Type: Section" in rest and "PrivateExtern" not in rest
    ]
    linkers_own = {"mh_dylib_header", "dso_handle"}
    exported_names = sorted(name for name in defined if name not in linkers_own)
    assert exported_names == sorted([*FMI_FUNCTIONS] * len(processors))
    needed = set(re.findall(r"/usr/lib/\S+", read(platform, "--needed-libs")))
    assert needed == {"/usr/lib/libSystem.B.dylib"}


def test_the_arm_binary_is_signed_as_apple_silicon_demands(fmu):
    embedded_signature = bytes.fromhex("fade0cc0")
    assert embedded_signature in fmu.binary("aarch64-darwin").read_bytes()
