"""Maps, charts and the report as files, with and without a display."""

import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from geo.errors import InputError
from gui.charts.chart import Plot, Series
from gui.pictures import export_map
from gui.printing.pages import lay_out, paint_page
from gui.printing.report import Report
from gui.system import missing_libraries_text
from study.analyses.sweeping import run_sweep
from study.project import Project
from study.project.file import save_project

pytestmark = pytest.mark.usefixtures("qapp")


def without_display(*arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "depotwise", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


def test_a_map_has_its_title_legend_scale_and_credit(outcome, tmp_path):
    export_map(outcome, tmp_path / "map.svg", (900, 700), title="A&B <b>")
    texts = [
        "".join(text.itertext()) for text in ElementTree.parse(tmp_path / "map.svg").iterfind(".//{*}text")
    ]
    assert {"A&B <b>", "Open site"} <= set(texts)
    assert any("OpenStreetMap" in text for text in texts) and any(
        re.fullmatch(r"\d+ m", text) for text in texts
    )


def test_a_pdf_map_has_the_chosen_size(outcome, tmp_path):
    export_map(outcome, tmp_path / "map.pdf", (960, 480))
    assert re.search(rb"/MediaBox \[0 0 720(\.0*)? 360(\.0*)?\]", (tmp_path / "map.pdf").read_bytes())


@pytest.mark.parametrize(
    ("name", "size"), [("map.bmp", (900, 700)), ("map.png", (9, 700)), ("no/map.png", (900, 700))]
)
def test_a_picture_that_cannot_be_made_leaves_no_file(outcome, tmp_path, name, size):
    with pytest.raises(InputError):
        export_map(outcome, tmp_path / name, size)
    assert not list(tmp_path.iterdir())


def test_the_report_has_every_section_and_escapes_names(outcome):
    sweep = run_sweep(outcome.prepared, {"radius": ["0", "250m"]})
    html = Report(outcome, sweep, miles=False).html()
    headings = re.findall(r"<h2[^>]*>(.*?)</h2>", html)
    assert headings[:6] == ["Recommendation", "Costs", "Open sites", "Routes", "Trade-offs", "Assumptions"]
    assert "<b>x</b>" not in html and "A&B" not in html and "not proven optimal" in html
    assert "1 per km" in html  # left at its default, and still an assumption


def test_no_heading_is_lost_or_left_at_the_foot_of_a_page(tmp_path):
    rows = [30, 4, 34, 37, 2, 40, 3]
    html = "".join(
        f"<h2>Part {n}</h2><table>{'<tr><td>row</td></tr>' * count}</table>" for n, count in enumerate(rows)
    )
    document, pages = lay_out(html, {}), []
    for page in range(document.pageCount()):
        drawing = QSvgGenerator()
        drawing.setFileName(str(tmp_path / "page.svg"))
        with QPainter(drawing) as painter:
            paint_page(painter, document, page)
        pages.append(re.findall(r">(Part \d|row)<", (tmp_path / "page.svg").read_text()))
    assert {text for page in pages for text in page} == {"row", *(f"Part {n}" for n in range(len(rows)))}
    assert len(pages) > 2 and all(page[-1] == "row" for page in pages)


def test_the_report_is_exported_from_the_window(planned, tmp_path):
    planned.menu("File", "Export", "Report")
    planned.choose_file(tmp_path / "report.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_with_no_display_pictures_work_and_the_window_says_what_to_do(outcome, tmp_path):
    save_project(Project().with_outcome(outcome), tmp_path / "town.depotwise")
    outputs = "--out", tmp_path / "map.png", "--out", tmp_path / "report.pdf", "--map-size", "640x480"
    done = without_display("export", tmp_path / "town.depotwise", *outputs)
    assert done.returncode == 0, done.stderr
    assert QImage(str(tmp_path / "map.png")).size().toTuple() == (640, 480)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    refused = without_display("--demo")
    assert refused.returncode == 2 and "depotwise demo" in refused.stderr


def test_a_missing_system_library_is_named_with_its_package(monkeypatch):
    from gui import system

    def fail(name):
        raise ImportError("libEGL.so.1: cannot open shared object file: No such file or directory")

    monkeypatch.setattr(system, "import_module", fail)
    with pytest.raises(InputError, match=r"libEGL\.so\.1.*apt install libegl1"):
        system.check_display()
    names = ["libxcb-cursor.so.0", "libxkbcommon-x11.so.0", "libglib-2.0.so.0", "libdbus-1.so.3"]
    assert missing_libraries_text(names).endswith(
        "libxcb-cursor0 libxkbcommon-x11-0 libglib2.0-0 libdbus-1-3"
    )


@pytest.mark.parametrize(
    "values", [[0, 0], [3.2, 97], [1e-4, 3e-4], [2.8e9, float("nan")], [float("nan")] * 2]
)
def test_an_axis_spans_its_values(values):
    ticks, top = Plot("", [Series("", values)]).axis(5)
    assert 2 <= len(ticks) <= 7 and not any(value < ticks[0] or value > top for value in values)
