"""The web view on a port of this computer, and a client for it."""

import http.client
from contextlib import contextmanager
from dataclasses import dataclass

import lxml.html

from logger.record import Record
from logger.settings import load_settings
from logger.web.access import Access
from logger.web.server import listen, serving


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def page(self):
        return lxml.html.fromstring(self.body.decode())

    @property
    def text(self):
        return self.page.text_content()

    def column(self, number):
        return [cell.text_content() for cell in self.page.xpath(f"(//tbody)[1]/tr/td[{number}]")]

    def link(self, text):
        return self.page.xpath("//a[normalize-space()=$text]/@href", text=text)[0]


@dataclass
class Web:
    port: int

    def url(self, path):
        return f"http://127.0.0.1:{self.port}{path}"

    def get(self, path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            connection.request(method, path, headers=named)
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read())
        finally:
            connection.close()


@contextmanager
def web_view(config, access=None):
    with (
        Record(load_settings(config), read_only=True) as record,
        listen("127.0.0.1", 0) as listener,
        serving(record, listener, access or Access()),
    ):
        yield Web(listener.getsockname()[1])
