"""What a notebook shows."""

from pathlib import Path
from xml.etree import ElementTree

import pyarrow as pa
import pytest
from conftest import random_log
from IPython.core.interactiveshell import InteractiveShell

import ptpm

PAIRS = [("a", 1), ("b", 2), ("a", 5), ("b", 9)]


def shown(value: object) -> dict[str, str]:
    return InteractiveShell.instance().display_formatter.format(value)[0]


@pytest.fixture(autouse=True)
def _with_a_shell(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    InteractiveShell.instance()


def test_a_table_shows_its_first_rows_with_their_text_escaped() -> None:
    log = random_log(500, keys=1).append_column("<k>", [["<b>&"] * 500])
    found = ptpm.find("a b", log, key="<k>")
    page = ElementTree.fromstring(f"<div>{shown(found)['text/html']}</div>")
    assert [cell.text for cell in page.iter("th")] == found.column_names
    assert [row[0].text for row in page.find("table/tbody")] == ["<b>&"] * 20
    assert page.find("p").text == f"the first 20 of {found.num_rows} rows"
    assert "text/html" not in shown(pa.table({"theirs": [1]}))


def test_matches_show_one_to_a_row() -> None:
    bundle = shown(ptpm.match_set("a b", PAIRS))
    assert bundle["text/html"].count("<td>") == 2
    assert bundle["text/plain"].startswith("2 matches\n  lines 1-2: ")


def test_plots_show_as_svg_and_are_saved() -> None:
    matches = ptpm.plot("a b%(>p)", PAIRS, axes=["end", "p"], view={"p": (None, 5)}, output="1.svg")
    measures = ptpm.plot_stats("a b", PAIRS)
    ptpm.stats("a b", PAIRS, plot="2.svg")
    measures.save(Path("3.svg"))
    for plot, file in [(matches, "1.svg"), (measures, "2.svg"), (measures, "3.svg")]:
        assert shown(plot)["image/svg+xml"] == plot.svg == Path(file).read_text()
        assert "a b" in "".join(ElementTree.fromstring(plot.svg).itertext())


def test_a_plot_does_not_overwrite_its_log() -> None:
    Path("log").write_text("a 1\nb 2\n")
    with pytest.raises(ptpm.Error):
        ptpm.plot("a b", "log", output="./log")
    with pytest.raises(ptpm.Error):
        ptpm.stats("a b", "log", plot="./log")
    assert Path("log").read_text() == "a 1\nb 2\n"
