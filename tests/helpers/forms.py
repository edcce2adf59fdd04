"""What a browser would send from a page's form."""

import re
from html.parser import HTMLParser


def as_shown(response):
    """The values of the page's main form, as lists by name."""
    page = _Inputs()
    page.feed(response.text.partition('class="card form"')[2].partition("</form>")[0])
    return page.values


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._select, self._area = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name = None if "disabled" in given else given.get("name")
        if tag == "select":
            self._select = name, "multiple" in given
        elif tag == "option" and self._select and self._select[0]:
            name, multiple = self._select
            if multiple and "selected" in given:
                self.values.setdefault(name, []).append(given["value"])
            elif not multiple and ("selected" in given or name not in self.values):
                self.values[name] = [given["value"]]
        elif tag == "textarea":
            self._area = name
        elif tag == "input" and name and given.get("type") != "file":
            ticked = given.get("type") in ("checkbox", "radio")
            if not ticked or "checked" in given:
                self.values.setdefault(name, []).append(given.get("value", "on" if ticked else ""))

    def handle_data(self, text):
        if self._area:
            self.values[self._area] = [re.sub(r"\r?\n", "\r\n", text.removeprefix("\n"))]
            self._area = None
