"""Makes the pictures in docs/images again, from the demo's sample data.

Run `python -m docs.screenshots` in a checkout. It serves a throw-away data folder on loopback.
"""

import re
import shutil
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, ViewportSize, sync_playwright

from tests.designer import Designer
from tests.servers import run_tailshaft, running_server

IMAGES = Path(__file__).parent / "images"
DESK: ViewportSize = {"width": 1100, "height": 720}
WIDE: ViewportSize = {"width": 1280, "height": 1040}
PHONE: ViewportSize = {"width": 360, "height": 740}
PATIENCE_MS = 120_000
GAP_PX = 24


def save(name: str, *shots: bytes) -> None:
    """Side by side, in few enough colours to keep the file small."""
    pictures = [Image.open(BytesIO(shot)) for shot in shots]
    width = sum(picture.width + GAP_PX for picture in pictures) - GAP_PX
    sheet = Image.new("RGB", (width, max(picture.height for picture in pictures)), "white")
    left = 0
    for picture in pictures:
        sheet.paste(picture, (left, 0))
        left += picture.width + GAP_PX
    path = IMAGES / f"{name}.png"
    sheet.quantize(256, kmeans=1).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1024} KB")


def follow(page: Page, name: str) -> None:
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def scrolled_to(part: Locator) -> bytes:
    part.evaluate("part => part.scrollIntoView({ behavior: 'instant' })")
    return part.page.screenshot()


def examiner(page: Page) -> None:
    save("examiner-home", page.screenshot())
    follow(page, "inspect the vehicle")
    page.set_viewport_size(PHONE)
    parts = (
        page.get_by_role("heading", name=name) for name in ("Under the vehicle", "Installation")
    )
    save("examiner-inspect", page.screenshot(), *map(scrolled_to, parts))
    page.set_viewport_size(DESK)
    follow(page, "Tailshaft")
    follow(page, "sign and issue")
    save("examiner-issue", page.screenshot())


def modifier(page: Page) -> None:
    follow(page, "rework")
    save("modifier-rework", page.screenshot())
    follow(page, "Open the proposed layout")
    page.set_viewport_size(WIDE)
    Designer(page).press("Propose a fix")
    save("modifier-proposal", page.locator("#proposals").screenshot())
    follow(page, "Designer")
    save("designer", page.screenshot())


def regulator(page: Page) -> None:
    follow(page, "Records")
    save("regulator-search", page.screenshot())
    follow(page, "SAMPLE-C-00001")
    save("regulator-record", page.screenshot())


def signed_in(browser: Browser, address: str, email: str, password: str) -> Page:
    page = browser.new_page(viewport=DESK, locale="en-AU", reduced_motion="reduce")
    page.set_default_timeout(PATIENCE_MS)
    page.goto(address)
    follow(page, "Sign in")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    with page.expect_navigation():
        page.get_by_role("button", name="Sign in").click()
    return page


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as data:
        demo = run_tailshaft("demo", environment={"TAILSHAFT_DATA_DIR": data})
        if demo.returncode:
            raise SystemExit(demo.stderr)
        passwords = dict(re.findall(r"(\S+@\S+)\s+password: (\S+)", demo.stdout))
        with running_server(data) as server, sync_playwright() as playwright:
            chromium = shutil.which("chromium") or shutil.which("chromium-browser")
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
            for role in (examiner, modifier, regulator):
                email = f"{role.__name__}@sample.invalid"
                role(signed_in(browser, server.url, email, passwords[email]))


if __name__ == "__main__":
    main()
