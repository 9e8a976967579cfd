"""Opens a page, and lists what is wrong with it."""

import json

_BROKEN_IMAGES = """
document.querySelectorAll("details").forEach(fold => fold.open = true);
const images = [...document.images];
images.forEach(image => image.loading = "eager");
return Promise.allSettled(images.map(image => image.decode())).then(results =>
    images.filter((image, i) => results[i].status === "rejected").map(image => image.src.slice(0, 80)));
"""


def faults(browser, page):
    """Each kind of fault that the page has, with its cases. Every fold is opened first."""
    browser.get("about:blank")
    for log in ("browser", "performance"):
        browser.get_log(log)
    browser.get(page.as_uri())
    broken = browser.execute_script(_BROKEN_IMAGES)
    errors = [entry["message"] for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    assert page.as_uri() in urls, "the browser is not reporting its requests"
    # A file beside the page is outside it too: the report is sent on by itself.
    outside = [url for url in urls if url != page.as_uri() and not url.startswith("data:")]
    found = {"broken image": broken, "console error": errors, "outside request": outside}
    return {kind: cases for kind, cases in found.items() if cases}
