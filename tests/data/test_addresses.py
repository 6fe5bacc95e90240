"""Reading from an https address, against a server of our own on the loopback interface."""

import contextlib
import http.server
import ssl
import threading
import time

import pytest
import trustme

import spmlab as spm
from spmlab.cli import main
from spmlab.data.machinery import download
from tests.data.samples import FILES, assert_is_the_sample

CLEAN = (FILES / "clean.csv").read_bytes()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        name, _, target = self.path[1:].partition("?")
        self.server.asked.append(name)
        with contextlib.suppress(OSError):  # the reader hangs up on some of these
            if name == "moved":
                self.begin(302, {"Location": target})
            elif name == "page":
                self.begin(200, {"Content-Type": "text/html"})
            elif name == "cut.csv":
                self.begin(200, {"Content-Length": len(CLEAN)})
                self.wfile.write(CLEAN[:-12])
            elif name == "silent":
                self.rfile.read(1)
            elif name in ("endless", "dripping"):
                self.begin(200, {})
                while self.wfile.write(bytes(2**16 if name == "endless" else 1)):
                    time.sleep(0 if name == "endless" else 0.02)
            elif (FILES / name).is_file():
                self.begin(200, {"Content-Length": (FILES / name).stat().st_size})
                self.wfile.write((FILES / name).read_bytes())
            else:
                self.begin(404, {})

    def begin(self, status, headers):
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.socket = context.wrap_socket(running.socket, server_side=True)
        running.asked, running.trust = [], tmp_path_factory.mktemp("tls") / "authority.pem"
        authority.cert_pem.write_to_path(running.trust)
        threading.Thread(target=running.serve_forever, args=[0.05], daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture
def site(server, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(server.trust))
    monkeypatch.setenv("no_proxy", "*")
    server.asked.clear()
    return f"https://127.0.0.1:{server.server_port}"


@pytest.mark.parametrize("name", ["clean.csv", "workbook.xlsx?raw=true", "moved?/clean.csv"])
def test_a_file_reads_as_its_copy_does(site, name):
    assert_is_the_sample(spm.read(f"{site}/{name}"))


def test_the_stock_is_named_for_the_file_which_is_fetched_once(site, server):
    found = spm.inspect(f"{site}/clean.csv?token=1").revise(years=(1996, None))
    assert (found.stock.name, server.asked) == ("clean", ["clean.csv"])
    assert found.code() == f"spm.read('{site}/clean.csv?token=1', years=(1996, None))"


def test_the_command_takes_an_address(site, capsys):
    assert main(["fit", f"{site}/clean.csv"]) == 0
    assert "MSY" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("absent.csv", "404"),
        ("page", "it is a web page"),
        ("cut.csv", "closed before the end"),
        ("endless", "larger than 20 MB"),
    ],
)
def test_a_failure_names_its_cause(site, name, said):
    assert said in spm.inspect(f"{site}/{name}").problem


@pytest.mark.parametrize(
    ("name", "limit", "said"),
    [("silent", "PATIENCE", "timed out"), ("dripping", "LONGEST_WAIT", "more than 0.2 seconds")],
)
def test_a_slow_server_is_given_up(site, monkeypatch, name, limit, said):
    monkeypatch.setattr(download, limit, 0.2)
    assert said in spm.inspect(f"{site}/{name}").problem


def test_a_certificate_that_is_not_trusted_is_refused(site, server, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    assert "certificate" in spm.inspect(f"{site}/clean.csv").problem
    assert not server.asked


def test_only_https_is_used_even_after_a_redirection(site, server):
    plain = site.replace("https", "http") + "/clean.csv"
    for address in (plain, f"{site}/moved?{plain}", (FILES / "clean.csv").as_uri()):
        assert "only https" in spm.inspect(address).problem
    assert server.asked == ["moved"]


def test_pasted_text_is_never_taken_for_an_address(site, server):
    assert "no table" in spm.inspect(f"{site}/clean.csv\n").problem
    assert not server.asked
