"""One person at the board, who knows things by their names on the screen."""

import re

from playwright.sync_api import expect

from tests.days import MONDAY

_TRIPS = """runs => runs.map(run => [
    run.dataset.route, [...run.querySelectorAll("[data-station]")].map(stop => stop.dataset.name)
])"""


class Dispatcher:
    """Each action returns when the board has answered it."""

    def __init__(self, page, address):
        self.page, self.address = page, address
        self.said, self.cost, self.version = map(page.locator, ("#said", "#cost", "#version"))
        self.offline, self.newer = page.locator("#offline"), page.locator("#newer")
        self.timeline, self.map, self.orders, self.details = (
            page.get_by_role("region", name=name, exact=True)
            for name in ("Timeline", "Map", "Orders", "Details")
        )
        self.dialog = page.get_by_role("dialog").last

    def open(self, day=MONDAY):
        self.page.goto(f"{self.address}days/{day}")
        self.wait()
        return self

    def reload(self):
        self.page.reload()
        self.wait()

    def wait(self):
        expect(self.page.locator("#board")).to_have_attribute("aria-busy", "false")

    def trips(self):
        self.wait()
        return dict(self.timeline.locator("[data-route]").evaluate_all(_TRIPS))

    def stop(self, name):
        return self.timeline.get_by_role("button", name=f"{name}, stop ")

    def trip(self, route_id):
        return self.timeline.locator(f"[data-route='{route_id}']").get_by_role("button").first

    def truck(self, name):
        return self.timeline.get_by_role("group", name=name).get_by_role("button").first

    def order(self, name, among="Unserved"):
        return self.orders.get_by_role("region", name=among).get_by_role("button", name=name)

    def on_map(self, name):
        return self.map.locator("[data-at]", has_text=name)

    def button(self, name):
        """An open dialog hides the rest of the page."""
        within = self.dialog if self.dialog.count() else self.page
        return within.get_by_role("button", name=name, exact=True)

    def select(self, thing):
        thing.click()
        self.wait()

    def press(self, *names):
        for name in names:
            self.select(self.button(name))

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.wait()

    def fill(self, **values):
        """The open form's fields, by how their labels start."""
        for label, value in values.items():
            field = self.dialog.get_by_label(re.compile(rf"^\s*{label.replace('_', ' ')}"))
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(str(value))
            self.wait()

    def set_time(self, clock):
        self.select(self.page.locator("#time"))
        self.fill(As_at=clock)
        self.press("Set the time")

    def drag(self, thing, to):
        """`to` is a point, from `before`, `after`, `end_of` or `middle`."""
        self.page.mouse.move(*middle(thing))
        self.page.mouse.down()
        self.page.mouse.move(*to, steps=3)
        self.page.mouse.up()

    def drag_by_finger(self, thing, to):
        (x, y), screen = middle(thing), self.page.context.new_cdp_session(self.page)
        path = [{"x": x + (to[0] - x) * n / 4, "y": y + (to[1] - y) * n / 4} for n in range(5)]
        touches = [("touchStart", path[:1]), *(("touchMove", [at]) for at in path[1:])]
        for kind, points in (*touches, ("touchEnd", [])):
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def before(self, name):
        return _across(self.stop(name), 0)

    def after(self, name):
        return _across(self.stop(name), 1)

    def end_of(self, truck):
        return _across(self.timeline.get_by_role("group", name=truck), 0.9)

    def publish(self):
        self.press("Publish", "Publish")
        expect(self.dialog).to_contain_text(re.compile(r"Version \d+ is published"))


def middle(thing):
    return _across(thing, 0.5)


def _across(thing, share):
    box = thing.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2
