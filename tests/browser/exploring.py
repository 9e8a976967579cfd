"""Uses an explorer as a person would."""

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from browser.visiting import faults

_IDLE = """return explorer.then(async () => {
    while (document.querySelector("[aria-busy=true]")) await new Promise(done => setTimeout(done, 5));
})"""
_CONTROLS = """return [...document.querySelectorAll("button, input, select")]
    .filter(control => control.offsetParent).map(control => control.id)"""
_TIMES = """return [...document.querySelectorAll("#times > :not([hidden]) dd")].map(x => x.dataset.time)"""
_COLOUR = """const canvas = byId("map"), [x, y] = arguments;
    const pen = canvas.getContext("2d");
    return [...pen.getImageData(x + canvas.width / 2, y + canvas.height / 2, 1, 1).data]"""


class Explorer:
    def __init__(self, browser, page, arena, width=1200):
        self.browser, self.arena = browser, arena
        metrics = {
            "width": width,
            "height": 900 if width > 500 else 600,
            "deviceScaleFactor": 1,
            "mobile": width < 500,
        }
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        assert faults(browser, page) == {}
        self.wait()

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def wait(self):
        self.run(_IDLE)

    def errors(self):
        return [entry["message"] for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]

    def controls(self):
        return set(self.run(_CONTROLS))

    def press(self, name):
        self[name].click()
        self.wait()

    def choose(self, **values):
        for name, value in values.items():
            Select(self[name]).select_by_value(str(value))
            self.wait()

    def type(self, **values):
        for name, value in values.items():
            self[name].send_keys(Keys.CONTROL, "a", Keys.NULL, str(value), Keys.ENTER)
            self.wait()

    def offset(self, xy_mm):
        """Pixels from the middle of the whole picture, which is the middle of the maze."""
        per_mm = self.run("return explorer.then(({map}) => map.scale / map.maze.pointMm)")
        x, y = (xy_mm - (self.arena.xy.min(axis=0) + self.arena.xy.max(axis=0)) / 2) * per_mm
        return round(x), round(-y)

    def click(self, junctions):
        """On one junction, or in the middle of several."""
        x, y = self.offset(self.arena.xy[junctions].mean(axis=0))
        ActionChains(self.browser, 0).move_to_element_with_offset(self["map"], x, y).click().perform()
        self.wait()

    def colour(self, xy_mm):
        return self.run(_COLOUR, *self.offset(xy_mm))[:3]

    def times(self):
        """The mode, median and mean or, for a stream, the 10%, 50% and 90% times."""
        return list(map(float, self.run(_TIMES)))
