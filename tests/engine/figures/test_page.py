"""The page, in a real browser that can reach nothing."""

import json
import os
import shutil

import pytest

import clair_engine as clair

webdriver = pytest.importorskip("selenium.webdriver")
if not (shutil.which("chromium") and shutil.which("chromedriver")):
    pytest.skip("needs Debian's chromium and chromium-driver", allow_module_level=True)

from selenium.webdriver.support.ui import WebDriverWait  # noqa: E402

ODD = "</script><img src=x onerror='window.hacked=1'><!--"
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync "
    "--disable-component-update --disable-dev-shm-usage --no-proxy-server --window-size=1200,800"
)


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path):
        self.driver.get("about:blank")
        self.requests()
        self.driver.get(path.as_uri())

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return [each.text for each in self.driver.find_elements("css selector", selector)]

    def run(self, script):
        return self.driver.execute_script(script)

    def settle(self):
        WebDriverWait(self.driver, 60, 0.02).until(
            lambda _: not self.one("#canvas").get_attribute("aria-busy")
        )

    def picture(self):
        self.settle()
        return self.run("return canvas.toDataURL()")

    def mouse(self):
        return webdriver.ActionChains(self.driver, duration=0)

    def click_node(self, node):
        x, y = self.run(
            f"const at = camera(); return [xOf({node}, at) - at.width / 2, yOf({node}, at) - at.height / 2]"
        )
        self.mouse().move_to_element_with_offset(self.one("#canvas"), round(x), round(y)).click().perform()

    def requests(self):
        events = [json.loads(each["message"])["message"] for each in self.driver.get_log("performance")]
        sent = [
            each["params"]["request"]["url"]
            for each in events
            if each["method"] == "Network.requestWillBeSent"
        ]
        return [url for url in sent if not url.startswith("data:")]

    def errors(self):
        return [each["message"] for each in self.driver.get_log("browser") if each["level"] == "SEVERE"]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = [
        *FLAGS.split(),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path_factory.mktemp('user')}",
    ]
    for flag in flags + ["--no-sandbox"] * (os.getuid() == 0):  # its sandbox refuses to run as root
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"performance": "ALL", "browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield Page(driver)


def test_a_network_is_clicked_searched_filtered_and_moved(page, club, tmp_path):
    clair.write_figure(club, path := tmp_path / "club.html", appearance=clair.Appearance(colour="club"))
    page.open(path)
    whole = page.picture()
    page.click_node(11)
    assert page.texts("#panel h2") == ["member number 11"] and page.texts("#panel .row span") == [
        "member number 0"
    ]
    assert dict(zip(page.texts("dt"), page.texts("dd"), strict=True))["Club"] == "Mr. Hi"
    assert page.picture() != whole
    page.one("#panel .row span").click()
    assert page.texts("#panel h3") == ["16 neighbours"]
    page.one("#search").send_keys("NUMBER officer")
    assert page.texts("#panel h3") == ["17 nodes found"]
    first, second = page.driver.find_elements("css selector", "#legend .row")
    first.click()
    assert page.texts("#panel h3") == ["0 nodes found"]
    page.mouse().key_down(webdriver.Keys.SHIFT).click(second).key_up(webdriver.Keys.SHIFT).perform()
    assert page.texts("#panel h3") == ["17 nodes found"]
    before = page.run("return xOf(0, camera())")
    page.mouse().drag_and_drop_by_offset(page.one("#canvas"), 50, 0).perform()
    assert page.run("return xOf(0, camera())") == pytest.approx(before + 50)
    wheel = webdriver.common.actions.wheel_input.ScrollOrigin.from_element(page.one("#canvas"))
    page.mouse().scroll_from_origin(wheel, 0, -300).perform()
    WebDriverWait(page.driver, 20).until(lambda _: page.run("return state.view.zoom") > 1.3)
    assert (page.requests(), page.errors()) == ([path.as_uri()], [])


def test_titles_fields_and_texts_stay_text(page, tmp_path):
    documents = [
        clair.Document(str(n), ODD, f"red fox {ODD} w{n % 2}x", label=ODD, metadata={ODD: "a"})
        for n in range(4)
    ]
    index = clair.build_index(clair.Corpus(tuple(documents)))
    network, look = clair.cosine_similarities(index).network(0.1), clair.Appearance(colour="label")
    clair.write_figure(
        network, path := tmp_path / "odd.html", [index], appearance=look, title=ODD, texts=True
    )
    page.open(path)
    page.one("#search").send_keys("</script>" + webdriver.Keys.ENTER)
    assert page.texts("h1") == page.texts("h2") == page.texts("#legend span") == [ODD] == [page.driver.title]
    assert ODD in page.one(".text").text and page.run("return window.hacked") is None
    assert (page.requests(), page.errors()) == ([path.as_uri()], [])


def test_a_map_holds_its_texts_only_if_asked(page, topics, tmp_path):
    document = topics.corpus.documents[0]
    clair.write_figure(topics, tmp_path / "bare.html")
    assert json.dumps(document.text[-60:])[1:-1] not in (tmp_path / "bare.html").read_text()
    clair.write_figure(topics, tmp_path / "map.html", texts=True)
    page.open(tmp_path / "map.html")
    page.click_node(0)
    assert page.one(".text").text.split() == document.text.split() and page.texts("#panel h3") == [
        "Most similar"
    ]
    assert page.texts("#legend span") == list(topics.names) and not page.errors()


def test_the_report_embeds_a_page_that_works(page, club, tmp_path):
    clair.write_figure(club, tmp_path / "club.html")
    project = clair.Project({"club": club, "secret": clair.random_network("watts-strogatz", 20)})
    report = project.report(items=["club"], pages={"club": (tmp_path / "club.html").read_text()})
    (tmp_path / "report.html").write_text(report, encoding="utf-8")
    page.open(tmp_path / "report.html")
    assert page.texts("h2") == ["club", "Methods"] and "secret" not in report
    page.driver.switch_to.frame(0)
    page.one("#search").send_keys("2003-05")
    assert page.texts("#panel .row span") == ["member number 33"] and not page.errors()
    page.driver.switch_to.default_content()
