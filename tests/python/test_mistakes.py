"""What a careless user does: each mistake gets its place and its cure, and each slip of units a warning."""

import math
import shutil
from pathlib import Path

import flextune
import pytest
from program import CHAIN, MODEL, changed, result, run, run_on

SENSOR = MODEL[MODEL.index("[[sensor]]") :]


@pytest.mark.parametrize(
    ("old", "new", "line", "cure"),
    [
        ("density", "densty", 7, "did you mean 'density'"),
        ("[[mount]]", "[[mounts]]", 13, "did you mean 'mount'"),
        ('on = "boom"', 'on = "bom"', 29, "did you mean 'boom'"),
        ('"2*k"', '"2*K"', 16, "did you mean 'k'"),
        ("mass = 20", "mass = -20", 10, "at least 0"),
        ("mass = 20", "mass = nan", 10, "finite"),
        ("mass = 20", "mass = 2e300", 10, "other units"),
        ("mass = 20", "mass = 20,5", 10, "decimals with a point"),
        ("mass = 20", "mass = twenty", 10, "quotes"),
        ("mass = 20", "mass = 20\nmass = 21", 11, "give a key once"),
        ("zz = 4", "zz = 40", 12, "check the entries"),
        ("poisson = 0.3", "poisson = 30", 6, "divide a percentage by 100"),
        ("damping_ratio = 0.01", "damping_ratio = 2", 26, "divide a percentage by 100"),
        ('direction = "z"', "direction = [0, 0, 0]", 31, "give a direction"),
        ('direction = "z"', "direction = [0, 0, 1e-200]", 31, "give a direction"),
        ("at = [1, 0, 0]", "at = [1000, 0, 0]", 30, "unit of length"),
        ('name = "boom"', 'name = "hub"', 19, "choose another"),
        (SENSOR, 2 * SENSOR, 33, "choose another"),
        ('name = "tip"', 'name = "time_s"', 27, "choose another"),
        ('name = "tip"', r'name = "a\nb"', 28, "remove it"),
        ("k = 4e4", "k = 4e4\nspare = 1", 3, "or remove it"),
        (SENSOR, '[[test]]\nfile = "missing.csv"', 28, "relative to the model file"),
        (SENSOR, '[[test]]\nfile = "data\\modes.csv"', 28, "single quotes"),
        (SENSOR, '[[test]]\nfile = "data\\test.csv"', 28, "single quotes"),
    ],
)
def test_a_mistake_gets_its_line_and_its_cure(old, new, line, cure):
    done = run_on(changed(old, new))
    assert (done.status, f"model.toml:{line}: " in done.errors, cure in done.errors) == (2, True, True), done.errors


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("modes model.toml --count 3", "has 2 modes"),
        ("modes model.toml --count 2000000000", "limit"),
        ("pretest model.toml --modes 3", "ask for fewer"),
        ("modes missing.toml", "missing.toml: cannot be opened"),
        ("update model.toml missing.csv", "missing.csv: cannot be opened"),
        ("modes .", "name a file"),
        ("modes /dev/null", "name a file"),
        ("modes model.toml --set k=nan", "NAME=NUMBER"),
        ("modes model.toml --set k=1e300", "other units"),
        ("modes model.toml --out model.toml", "--out"),
        ("modes model.toml --out model.toml/below", "--out"),
    ],
)
def test_a_mistake_on_the_command_line(arguments, says):
    Path("model.toml").write_text(CHAIN)
    done = run(*arguments.split())
    assert (done.status, says in done.errors) == (2, True), done.errors


HINGE = '[[joint]]\ntype = "revolute"\nbetween = ["ground", "hub"]\nat = [0, 0, 0]\naxis = "z"\n'


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("width = 0.02, height = 0.01", "width = 20, height = 10", 18, "millimetres"),
        ("at = [0.3, 0.2, 0]", "at = [300, 200, 0]", 13, "millimetres"),
        ("xx = 2, yy = 3, zz = 4", "xx = 2e6, yy = 3e6, zz = 4e6", 8, "millimetres"),
        ("young = 7e10", "young = 70", 18, "GPa"),
        ("young = 7e10", "young = 7e4", 18, "MPa"),
        ("density = 2700", "density = 2.7", 18, "g/cm^3"),
        ("damping_ratio = 0.01", "damping_ratio = 0.5", 18, "write 0.005"),
        (SENSOR, "[simulation]\ngravity = [0, 0, -9810]", 18, "'gravity'"),
        (SENSOR, HINGE + "latch_at = 90", 27, "degrees"),
    ],
)
def test_a_slip_of_units_gets_a_warning(old, new, line, says):
    done = run_on(changed(old, new), "inspect")
    assert (done.status, f"model.toml:{line}: " in done.errors, says in done.errors) == (0, True, True), done.errors


def test_a_mesh_in_millimetres_gets_a_warning(root):
    shutil.copy(root / "tests/fuzz/inputs/gmsh/good-41.msh", "cube.msh")
    text = MODEL + '[[component]]\nname = "cube"\nmesh = "cube.msh"\nzone = [{ group = 7, material = "alloy" }]\n'
    assert run_on(text, "inspect").errors == ""
    assert "scale = 0.001" in run_on(text + "scale = 1000", "inspect").errors


def test_millimetres_and_tonnes_throughout_get_none():
    text = MODEL + "[simulation]\ngravity = [0, 0, -9810]"
    for old, new in [
        ("7e10", "7e4"),
        ("2700", "2.7e-9"),
        ("mass = 20", "mass = 0.02"),
        ("xx = 2, yy = 3, zz = 4", "xx = 2e3, yy = 3e3, zz = 4e3"),
        ("0.3, 0.2", "300, 200"),
        ("width = 0.02, height = 0.01", "width = 20, height = 10"),
        *2 * [("[1, 0, 0]", "[1000, 0, 0]")],
    ]:
        text = changed(old, new, text)
    done = run_on(text, "inspect")
    assert (done.status, done.errors) == (0, "")


@pytest.mark.parametrize("factor", [1, 2 * math.pi])
@pytest.mark.parametrize("first", [0, 1])
def test_radians_a_second_for_hertz_get_a_warning(factor, first):
    assert run_on(CHAIN, "modes").status == 0
    measured = [1.05 * factor * mode["frequency_hz"] for mode in result()["modes"][first:]]
    Path("modes.csv").write_text("\n".join(["frequency_hz", *map(str, measured)]))
    assert ("rad/s" in run("correlate", "model.toml", "modes.csv").errors) == (factor > 1)


def test_a_table_of_damping_in_per_cent_gets_a_warning():
    Path("modes.csv").write_text("frequency_hz,damping_ratio\n1,0.8\n2,0.25\n3,0.5\n")
    assert "per cent" in run("inspect", "modes.csv").errors


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_windows_editor_changes_nothing(encoding):
    text = CHAIN.replace('"x"', '"étage"')
    assert run_on(text, "modes").status == 0
    plain = result()
    Path("model.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert (run("modes", "model.toml").status, result()) == (0, plain)


def test_a_message_that_quotes_binary_bytes_is_still_text():
    Path("part.msh").write_bytes(b"$MeshFormat\n\xff\x9b 1 8\n")
    with pytest.raises(flextune.BadInput, match=r"has format \\xff\\x9b"):
        flextune.Model({"component": [{"name": "part", "mesh": str(Path("part.msh").absolute())}]}).modes()
