"""The pages of jobs and vehicles that no journey passes, on a phone: first empty, then in use."""

import re

from certification.models import State
from certification.samples import layouts
from tests.browser import PHONE


def test_each_page_says_what_it_is_for_and_leads_on(world, at_browser):
    modifier = at_browser(world.modifier, PHONE)
    modifier.sees("Nothing is waiting for you")
    modifier.follow("Jobs")
    modifier.sees("No jobs yet")
    modifier.follow("Vehicles")
    modifier.sees("A vehicle joins this list")
    modifier.follow("New job")
    modifier.submit("Start the job")
    modifier.sees("Give the VIN", "Answer Yes or No")

    world.job(State.INSPECT, before=layouts.one_shaft(), proposed=layouts.five_shafts())
    modifier.follow("Vehicles")
    modifier.follow("Sample 6x4 tipper")
    modifier.follow("inspect the vehicle")
    modifier.follow("Change the booking")
    modifier.follow("Consult")
    modifier.sees("Advice so far")
    for page in ("History and files", "Vehicle details", "Cancel the job"):
        modifier.unfold(re.compile("^More$"))
        modifier.follow(page)
    modifier.type({"Reason": "The owner sold the truck."})
    modifier.submit("Cancel this job")
    modifier.sees("The owner sold the truck.", "Reopen the job")
    modifier.follow("Jobs")
    modifier.sees("Cancelled")
    modifier.look()
