"""Makes the pictures in docs/images again, from the demo's sample data.

Run `python -m docs.screenshots` in a checkout. It serves a throw-away data folder on loopback.
"""

import re
import shutil
import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

from tests.designer import Designer
from tests.guided import Guided
from tests.servers import run_tailshaft, running_server

IMAGES = Path(__file__).parent / "images"
DESK: ViewportSize = {"width": 1100, "height": 720}
WIDE: ViewportSize = {"width": 1280, "height": 1040}
PHONE: ViewportSize = {"width": 390, "height": 844}
PATIENCE_MS = 60_000
GAP_PX = 24
TRUCK = {
    "VIN": "SAMPLE00000000008",
    "Make": "Sample",
    "Model": "6x4 tipper",
    "Built": "3/2019",
    "GVM": "22.5 t",
    "Modifier": "Sample Body Builders",
    "Modifier’s address": "3 Sample Street",
}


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


def submit(page: Page, name: str) -> None:
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def opened(page: Page, title: str) -> bytes:
    """One part of the inspection, unfolded at the top of the screen."""
    part = page.locator("details.part", has=page.get_by_role("heading", name=title, exact=True))
    part.evaluate("part => { part.open = true; part.scrollIntoView({ behavior: 'instant' }) }")
    return page.screenshot()


def measuring(page: Page) -> None:
    """A new job's truck is measured and stretched, and a fix is proposed."""
    follow(page, "New job")
    for label, text in TRUCK.items():
        name = re.compile(rf"^{label}( \(.+\))?$")
        box = page.get_by_role("textbox", name=name).or_(page.get_by_role("combobox", name=name))
        box.fill(text)
    page.get_by_label("ADR category").select_option("NC")
    page.get_by_label("Redesign").check()
    for question in ("dangerous goods", "built with tail shaft", "sleeving", "specification"):
        page.get_by_role("group", name=question).get_by_label("No").check()
    submit(page, "Start the job")
    follow(page, "Enter the old layout")
    screens = {}

    def keep() -> None:
        page.evaluate("document.activeElement.blur(); scrollTo({ top: 0, behavior: 'instant' })")
        screens[page.locator("#guided-title").inner_text()] = page.screenshot()

    guided = Guided(page, keep)
    guided.measure_6x4()
    shots = screens["Which driveline?"], screens["Shaft 2, B to C"]
    submit(page, "Save layout")
    guided.screen("Change the wheelbase", {"Move the rear axle by": 900}, then="With another shaft")
    guided.screen("Slip joint of shaft 3", {})
    guided.screen("Parts and torque", {}, then="Same parts and torque")
    guided.press("Propose a fix")
    keep()
    save("phone", *shots, screens["Result"])


def examiner(page: Page) -> None:
    save("examiner-home", page.screenshot())
    follow(page, "sign and issue")
    save("examiner-issue", page.screenshot())
    follow(page, "Tailshaft")
    page.set_viewport_size(PHONE)
    follow(page, "inspect the vehicle")
    parts = ("Measure", "Fittings and road test", "C1 checklist")
    save("examiner-inspect", *(opened(page, title) for title in parts))
    follow(page, "Tailshaft")
    measuring(page)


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
    submit(page, "Sign in")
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
