"""Make docs/images/report.png from the default precooling report. Needs Chromium or Chrome.

python scripts/report_picture.py [path of the browser]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image  # comes with Matplotlib

import iec_fmu

TARGET = Path(__file__).parent.parent / "docs" / "images" / "report.png"
MOST_BYTES = 150_000
# Only the headline and the pictures, set in two columns.
EXCERPT = """<style>
body { max-width: none; padding: 20px 26px; }
main { display: grid; grid-template-columns: 1fr 1fr; gap: 0 36px; align-items: start; }
footer, .note, .months, .totals, .assumptions, .hours { display: none; }
header { grid-column: 1 / 3; }
.headline { grid-area: 2 / 1; }
.monthly { grid-area: 2 / 2; }
.layout { grid-area: 3 / 1; }
.process { grid-area: 3 / 2; }
.warnings { grid-area: 4 / 1 / 5 / 3; }
</style>"""


def screenshot(browser: str, page: Path) -> Image.Image:
    picture = page.with_suffix(".png")
    command = [
        browser, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking", "--disable-component-update", "--disable-sync",
        "--hide-scrollbars", "--window-size=1640,1200", f"--screenshot={picture}",
        f"--user-data-dir={page.parent / 'profile'}",
    ]  # fmt: skip
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    subprocess.run([*command, page.as_uri()], check=True, capture_output=True, timeout=120)
    with Image.open(picture) as image:
        return image.convert("RGB")


def main() -> None:
    names = sys.argv[1:] or ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
    browser = next(filter(None, map(shutil.which, names)), None)
    if browser is None:
        sys.exit("No Chromium or Chrome was found. Give the path of one.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder) / "report.html"
        iec_fmu.write_report(iec_fmu.run("precooling"), page)
        text = page.read_text(encoding="utf-8").replace("</head>", f"{EXCERPT}</head>")
        page.write_text(text, encoding="utf-8")
        image = screenshot(browser, page)
    inked = image.point(lambda level: 255 - level).getbbox()
    assert inked is not None, "the page is blank"
    image = image.crop((0, 0, image.width, inked[3] + 20))
    TARGET.parent.mkdir(parents=True, exist_ok=True)
    image.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(
        TARGET, optimize=True
    )
    print(f"{TARGET.name}: {TARGET.stat().st_size:,} bytes")
    if TARGET.stat().st_size > MOST_BYTES:
        sys.exit(f"That is above {MOST_BYTES:,}. Use fewer colours.")


if __name__ == "__main__":
    main()
