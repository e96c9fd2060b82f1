"""What is typed and saved while a page is still opening, in Chromium.

The engine's worker is stood in for by the same Python, run here, so that it answers only when told.
"""

import pytest
from playwright.sync_api import expect

from calculations.phone import answer
from certification.models import Modification, State
from tests.calculations.design import truck
from tests.designer import Designer
from tests.guided import Guided
from tests.journeys import paperwork
from tests.journeys.person import PATIENCE_MS

OPENING = "Opening what is on this phone…"

_HELD_ENGINE = """{
    const told = new Promise((resolve) => (window.tellEngine = resolve));
    window.Worker = class extends EventTarget {
        terminate() {}
        async postMessage({ question, given }, [port]) {
            window.isEngineAsked = true;
            const fate = await told;
            if (fate === "die") this.dispatchEvent(new Event("error"));
            else port.postMessage({ answer: await pythonAnswers(question, given) });
        }
    };
    const timers = [], later = setTimeout;
    window.setTimeout = (action, ms, ...rest) => {
        if (ms >= 60000) timers.push(action);
        return later(action, ms, ...rest);
    };
    window.letAMinutePass = () => timers.forEach((action) => action());
}"""
_MAKE_READY = """async () => {
    await caches.open("held");
    const engine = { cache: "held", rules: document.body.dataset.rules, addresses: [] };
    localStorage.setItem("tailshaft-engine", JSON.stringify(engine));
    localStorage.setItem("tailshaft-server-rules", JSON.stringify(engine.rules));
}"""
# Nothing can be read from the phone's store until the page is told.
_HELD_STORE = """{
    const told = new Promise((resolve) => (window.tellStore = resolve));
    const listen = IDBOpenDBRequest.prototype.addEventListener;
    IDBOpenDBRequest.prototype.addEventListener = function (name, heard) {
        listen.call(this, name, (event) => told.then(() => heard(event)));
    };
}"""


@pytest.fixture
def job(world, phone):
    """At its inspection, on a phone that is ready."""
    job = world.job(State.INSPECT, alone=True)
    phone.context.expose_function("pythonAnswers", answer)
    phone.context.add_init_script(_HELD_ENGINE)
    phone.page.evaluate(_MAKE_READY)
    phone.keep(job)
    return job


def is_opening(phone):
    phone.person.sees(OPENING)
    assert not phone.page.locator("form[data-draft] :is(input, button):visible").count()


def waits_for_the_engine(phone, banner):
    phone.until(lambda: phone.page.evaluate("window.isEngineAsked"))
    phone.says(banner)
    is_opening(phone)


def tell_engine(phone, fate):
    phone.page.evaluate("(fate) => tellEngine(fate)", fate)
    phone.started()
    expect(phone.page.get_by_text(OPENING)).to_be_hidden()


def test_readings_outlast_an_engine_that_is_slow_dead_or_silent(job, phone, photos):
    examiner, page = phone.person, phone.page
    inspect, as_built = f"/jobs/{job.pk}/inspect/", f"/jobs/{job.pk}/layout/as_built/"
    examiner.type({"Shaft 1 length": "931"})
    phone.save("Save for later")
    examiner.sees("Saved")
    phone.until(lambda: not phone.held("outbox"))
    phone.signal.is_up = False

    # The server's own boxes need no engine, and keep what it has saved.
    phone.open(inspect)
    expect(page.get_by_label("Shaft 1 length").first).to_have_value("931")
    phone.says("No signal")
    examiner.unfold("Fittings and road test")
    phone.photograph("Slip joint", photos[0])
    expect(page.locator(".support li", has_text="Photos on")).to_have_text(
        "Photos on this phone, not sent: 1.", timeout=PATIENCE_MS
    )

    page.goto(phone.signal.url + as_built)
    waits_for_the_engine(phone, "Not sent yet: 1 file")
    tell_engine(phone, "answer")
    examiner.press("Use the full form")
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    examiner.submit("Save layout")

    waits_for_the_engine(phone, "Not sent yet: 1 form and 1 file")
    examiner.sees("Kept on this phone, not sent")
    expect(page.locator(".walk .is-unsent")).to_have_text(["As built"])
    examiner.look()
    page.evaluate("letAMinutePass()")
    phone.started()
    expect(page.get_by_role("button", name="Save the inspection")).to_be_visible()

    page.reload()
    waits_for_the_engine(phone, "Not sent yet")
    tell_engine(phone, "answer")
    examiner.type({"Shaft 1 length": "932"})
    phone.save("Save the inspection")

    # Now the boxes are known, so the page opens and saves with the engine held, and then dead.
    examiner.sees("Kept on this phone, not sent: Inspect.")
    expect(examiner.field("Shaft 1 length")).to_have_value("932")
    examiner.type({"Shaft 2 length": "1417"})
    examiner.press("Check these figures")
    tell_engine(phone, "die")
    examiner.sees("The checks would not run")
    phone.save("Save the inspection")
    phone.regain_signal()
    phone.until_all_is_sent()
    measured = job.inspections.get().measured
    assert {"932", "1417"} <= set(measured.values())
    assert all("The checks on this phone did not answer" in each for each in phone.errors)
    phone.errors.clear()


def test_a_page_whose_scripts_are_late_loses_no_typing_and_no_save(world, phone):
    job, examiner, page = world.job(State.WORK), phone.person, phone.page
    phone.keep(job)
    examiner.type({"Balancing": "An older draft", "Workshop": "Bay 2"})
    phone.context.add_init_script(_HELD_STORE)

    def open_late():
        page.evaluate("tellStore()")
        phone.started()

    # The server's page takes typing at once, and the signal goes before the scripts have run.
    page.reload()
    phone.signal.is_up = False
    paperwork.record_work(examiner, "Report 77")
    examiner.press("Save for later")
    open_late()
    examiner.sees("Your unsaved changes")
    expect(examiner.field("Balancing")).to_have_value("Report 77")
    expect(examiner.field("Workshop")).to_have_value("Bay 2")
    examiner.press("Discard them")
    page.locator("body[data-kept]").wait_for()
    is_opening(phone)

    page.goto(f"{phone.signal.url}/jobs/new/")
    is_opening(phone)
    open_late()
    expect(examiner.field("Make")).to_be_visible()

    phone.signal.is_up = True
    page.goto(phone.signal.url + job.get_absolute_url())
    phone.signal.is_up = False
    paperwork.record_work(examiner, "Report 78")
    examiner.press("Save for later")
    with page.expect_navigation():
        page.evaluate("tellStore()")
    page.wait_for_load_state()
    open_late()
    examiner.sees("Kept on this phone, not sent")
    phone.regain_signal()
    phone.until(lambda: Modification.objects.get().balancing == "Report 78")


def test_readings_typed_for_an_earlier_layout_outlast_an_engine_that_fails(job, phone):
    examiner, page = phone.person, phone.page
    inspect, as_built = f"/jobs/{job.pk}/inspect/", f"/jobs/{job.pk}/layout/as_built/"
    examiner.type({"Shaft 1 length": "931"})
    phone.signal.is_up = False
    page.goto(phone.signal.url + as_built)
    tell_engine(phone, "answer")
    with page.expect_navigation():
        examiner.press("Save layout")
    waits_for_the_engine(phone, "Not sent yet: 1 form")
    tell_engine(phone, "die")
    examiner.unfold("Fittings and road test")
    examiner.type({"Shaft 1 clearance": "35"})
    with page.expect_navigation():
        examiner.press("Save the inspection")

    page.goto(phone.signal.url + inspect)
    tell_engine(phone, "answer")
    length = page.get_by_label("Shaft 1 length").first
    expect(page.get_by_role("row", name="Shaft 1 length")).to_contain_text("931")
    expect(length).to_have_value("")
    examiner.look()
    examiner.press("Use these readings")
    expect(length).to_have_value("931")
    expect(page.get_by_label("Shaft 1 clearance")).to_have_value("35")
    assert all("The checks on this phone did not answer" in each for each in phone.errors)
    phone.errors.clear()


def test_a_layouts_draft_gives_way_to_early_typing_and_outlasts_a_dead_signal(world, phone):
    job = world.walk(alone=True, before=truck.layout(), proposed=None).job
    page, guided, designer = phone.page, Guided(phone.page), Designer(phone.page)
    address = f"/jobs/{job.pk}/layout/proposed/"
    phone.context.add_init_script(_HELD_STORE)

    def open_late(query, typed_early=lambda: None):
        page.goto(phone.signal.url + address + query)
        typed_early()
        page.evaluate("tellStore()")
        phone.started()

    open_late("?guided")
    guided.type({"Move the rear axle by": 100})
    open_late("?guided", lambda: guided.type({"Move the rear axle by": 250}))
    phone.person.sees("Your unsaved changes")
    guided.press("In the last shaft")
    phone.person.sees("lengthened by 250 mm")
    open_late("?guided", lambda: guided.type({"Move the rear axle by": 300}))
    phone.person.sees("no place for what you just typed: Move the rear axle by: 300")

    # The browser still believes in its signal.
    phone.signal.is_up = False
    with page.expect_navigation():
        phone.person.press("Use the full form")
    expect(page.locator("body")).to_contain_text("No signal, and this needs one")
    phone.signal.is_up = True
    open_late("")
    phone.person.sees("Your unsaved changes")
    guided.settle()
    moved = guided.form.locator("[name=r0-s1-length_mm]").input_value()
    assert float(moved) == pytest.approx(51.5 * 25.4 + 250, abs=3)

    # The full form's own draft has other fields than the saved layout, so it is drawn afresh.
    open_late("?full")
    designer.press("Add a shaft")
    open_late("?full", lambda: designer.field("Shaft 1 Tube").fill("89 x 2.4"))
    phone.person.sees("Your unsaved changes")
    expect(designer.field("Shaft 3 Tube")).to_be_visible()
    expect(designer.field("Shaft 1 Tube")).to_have_value("89 x 2.4")
