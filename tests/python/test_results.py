"""Results are whole, current and finite, inputs are kept, and names stay text."""

import base64
import csv
import resource
import struct
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import flextune
import pytest
from program import CHAIN, MODEL, changed, files, result, run, run_on

TESTED = CHAIN + 'test = [{ file = "responses.csv" }]\n'


@pytest.fixture
def tested():
    """The chain, with its own responses as a test."""
    assert run_on(CHAIN, "frf", "--force-at", "x", "--out", "first").status == 0
    Path("first/model_responses.csv").rename("responses.csv")
    Path("model.toml").write_text(TESTED)


@pytest.mark.parametrize(
    "command",
    [
        "check",
        "correlate",
        "extract",
        "frf",
        "inspect",
        "linearize",
        "modes",
        "pretest",
        "simulate",
        "static",
        "update",
        "verify",
    ],
)
@pytest.mark.usefixtures("tested")
def test_a_failed_run_leaves_no_older_result(command):
    assert run(command, "model.toml").status == 0
    for name in ["notes.txt", "model_responses_old.csv"]:
        Path("out", name).write_text("mine")
    assert run_on(TESTED + "[", command).status == 2
    assert files() == ["model_responses_old.csv", "notes.txt"]


@pytest.mark.usefixtures("tested")
def test_a_run_removes_only_the_results_of_its_own_command():
    for arguments in (["update"], ["simulate"], ["simulate", "--no-animation"]):
        assert run(arguments[0], "model.toml", *arguments[1:]).status == 0
    assert not [name for name in files() if "animation" in name]
    assert "updated.toml" in files()


@pytest.mark.parametrize("ending", ["", "["], ids=["valid", "broken"])
@pytest.mark.parametrize("name", ["responses.csv", "link.csv"])
@pytest.mark.usefixtures("tested")
def test_an_input_with_the_name_of_a_result_is_kept(name, ending):
    Path("responses.csv").rename("fitted.csv")
    Path(name).symlink_to("fitted.csv")
    measured = Path("fitted.csv").read_bytes()
    assert run_on(TESTED.replace("responses.csv", name) + ending, "extract", "--out", ".").status == 2
    assert Path(name).read_bytes() == measured


def test_a_disk_that_fills_leaves_nothing():
    def limit_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    Path("model.toml").write_text(CHAIN)
    # The history and the frames fit, and the report does not.
    done = run("simulate", "model.toml", preexec_fn=limit_size)
    assert (done.status, "report.html: cannot be written" in done.errors, files()) == (2, True, [])


def test_a_summary_that_cannot_be_written_is_an_error():
    Path("model.toml").write_text(CHAIN)
    with Path("/dev/full").open("w") as full:
        assert run("modes", "model.toml", stdout=full).status == 2


def test_a_number_that_overflows_fails_the_run_and_is_left_out():
    model = 'mass = [{ name = "x", mass = 1e-300 }]'
    done = run_on(model, "frf", "--force-at", "x", "--to", "1e-6")
    assert (done.status, "could not be computed" in done.errors) == (1, True), done.errors
    assert result()["sensors"]["x"]["peak"] is None


def test_a_comparison_of_nothing_says_so():
    assert "no sensor moves" in run_on(changed("force = 1", "force = 0", CHAIN), "verify").errors


@pytest.fixture
def cache(monkeypatch):
    monkeypatch.setenv("FLEXTUNE_CACHE", "cache")
    Path("model.toml").write_text(MODEL)
    return Path("cache")


def test_a_damaged_or_outdated_entry_of_the_cache_is_rebuilt(cache):
    expected = flextune.Model("model.toml").modes(count=8).frequencies_hz
    (entry,) = cache.iterdir()
    whole = entry.read_bytes()
    older = whole[:-8].replace(b"reduction ", b"reduction-", 1)
    for damaged in [
        b"",
        whole[: len(whole) // 2],
        whole[:-100] + bytes(92) + whole[-8:][::-1],
        whole.replace(b"component 1", b"component 9"),
        older + struct.pack("<q", zlib.crc32(older)),
    ]:
        entry.write_bytes(damaged)
        assert flextune.Model("model.toml").modes(count=8).frequencies_hz == pytest.approx(expected, rel=1e-9)
        assert entry.read_bytes() != damaged


def test_programs_and_threads_share_the_cache(cache):
    def lowest(k):
        if k % 2:
            return flextune.Model("model.toml").modes(count=8).frequencies_hz[0]
        assert run("modes", "model.toml", "--count", "8", "--out", f"out{k}").status == 0
        return result(f"out{k}")["modes"][0]["frequency_hz"]

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lowest, range(4)))
    assert (found, len(files(cache))) == (pytest.approx([lowest(0)] * 4, rel=1e-9), 1)


def test_a_cache_that_cannot_be_written_is_done_without(cache):
    cache.write_text("a file")
    assert run("modes", "model.toml", "--count", "8").status == 0


def part_names(file):
    """From VTK's compressed array of strings, whose header of one block takes 24 characters."""
    (array,) = [node for node in ElementTree.parse(file).iter() if node.get("Name") == "part_names"]
    return zlib.decompress(base64.b64decode(array.text.strip()[24:])).decode().split("\0")


@pytest.mark.parametrize("name", ["=1+1", " @SUM(A1)", '</script>"a",b;&<!--', "-é\\"])
def test_a_name_stays_text(name):
    text = MODEL.replace('"tip"', f"'{name}'").replace('"boom"', f"'{name}'")
    assert run_on(text, "modes", "--count", "4").status == 0
    assert list(result()["modes"][0]["shape"]) == [name]
    assert name in part_names("out/modes/frame_0000.vtu")
    with Path("out/model_modes.csv").open(newline="") as stream:
        cell = next(csv.reader(stream))[2]
    assert (cell.removeprefix("'"), cell.lstrip()[0] in "=+-@") == (name + "_re", False)
    assert run("inspect", "model.toml", "out/model_modes.csv").status == 0
    assert list(result()["tests"][0]["modes"][0]["shape"]) == [name]


def test_a_parts_name_never_becomes_a_path():
    names = ["../up", "/root", "a/b", "a_b", "A_B", "..", "-rf"]
    beam = MODEL[MODEL.index("[[beam]]") : MODEL.index("[[sensor]]")]
    interface = 'interface = [{ group = "tip", name = "=1+1" }]\n'
    text = MODEL + "".join(beam.replace("boom", name) + interface for name in names)
    assert run_on(text, "reduce", "--skip-check", "--out", "a/out").status == 0
    stems = [result("a/out")["components"][name]["file_stem"] for name in [*names, "boom"]]
    assert sorted(Path().rglob("*.component")) == sorted(Path("a/out", f"{stem}.component") for stem in stems)
    assert len({stem.lower() for stem in stems if stem[0] not in ".-"}) == len(stems)
    assert ",'=1+1_x," in Path("a/out", f"{stems[0]}_coordinates.csv").read_text()
