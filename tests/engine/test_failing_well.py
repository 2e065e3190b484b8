"""A full disk, a damaged cache or Ctrl-C loses nothing and shows no traceback."""

import os
import signal
import stat
import subprocess
import sys

import pytest

from engine import InputError, open_project, save_project
from engine.cli import main
from engine.support.files import ROOT, write_file

resource = pytest.importorskip("resource")
MELTEMI = [sys.executable, "-m", "engine"]
KITHNOS = ["simulate", "wind-hydro", "kithnos-1999"]


@pytest.fixture
def small_files():
    """As `ulimit -f` does. The limit is lifted before pytest writes anything."""

    def limited(action):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, before[1]))
        try:
            return action()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return limited


@pytest.mark.parametrize("has_hard_link", [False, True])
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, small_files, has_hard_link):
    path, project = tmp_path / "old.toml", open_project("kithnos-1999")
    path.write_text("old")
    if has_hard_link:
        (tmp_path / "twin").hardlink_to(path)
    with pytest.raises(InputError, match="cannot be written: File too large"):
        small_files(lambda: save_project(project, path))
    assert main(KITHNOS) == 0
    assert small_files(lambda: main([*KITHNOS, "--hourly", str(path)])) == 2
    assert {file.read_text() for file in tmp_path.iterdir()} == {"old"}


def test_links_and_permissions_outlast_a_save(tmp_path):
    real, soft, hard = (tmp_path / name for name in ("real", "soft", "hard"))
    real.write_text("a longer old text")
    real.chmod(0o640)
    soft.symlink_to(real)
    write_file(soft, b"one, and long")
    assert (soft.is_symlink(), real.read_text()) == (True, "one, and long")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    hard.hardlink_to(real)
    write_file(hard, b"two")
    assert (real.read_text(), len(list(tmp_path.iterdir()))) == ("two", 3)


def test_standard_output_is_added_to(capfd):
    os.write(1, b"before, ")
    write_file("/dev/stdout", b"after")
    assert capfd.readouterr().out == "before, after"


def test_every_file_is_written_by_the_one_helper():
    writers = [
        path.name
        for path in (ROOT / "engine").rglob("*.py")
        if any(call in path.read_text() for call in (".write_bytes(", ".write_text(", '"wb"'))
    ]
    assert writers == ["files.py"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a" + ".a" * 20_000 + " = 1", "limit of 16 deep"),
        ("notes" + '."a"' * 2_000 + " = 1", "limit of 16 deep"),
        ("notes = " + "[" * 3_000 + "]" * 3_000, "limit of 16 deep"),
        ("seed = " + "9" * 5_000, "limit of 100 digits"),
        ("seed = 0x" + "f" * 5_000, "limit of 100 digits"),
    ],
    ids=["dotted", "quoted", "lists", "decimal", "hexadecimal"],
)
def test_outsized_keys_and_numbers_are_refused(tmp_path, capsys, text, message):
    (tmp_path / "p.toml").write_text(f"format = 1\n{text}")
    for arguments in ([*KITHNOS[:2], str(tmp_path / "p.toml")], [*KITHNOS, "--set", text]):
        assert main(arguments) == 2
        error = capsys.readouterr().err
        assert (message in error, len(error) < 400) == (True, True)


def test_dots_in_text_are_no_keys(tmp_path):
    (tmp_path / "p.toml").write_text(f"format = 1\nnotes = '{'a.' * 50}a' # {'b.' * 50}b")
    assert open_project(tmp_path / "p.toml").notes.count(".") == 50


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="/dev/full is Linux's")
def test_output_to_a_full_device_is_one_line():
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        done = subprocess.run([*MELTEMI, *KITHNOS], cwd=ROOT, stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith(b"Error: The output cannot be written")
    assert b"Traceback" not in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("library", [b"numpy", b"pandas", b"numba"])
def test_ctrl_c_while_a_library_loads_is_one_line(library):
    with subprocess.Popen(
        [sys.executable, "-X", "importtime", "-m", "engine", *KITHNOS],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        next(line for line in child.stderr if library in line)
        child.send_signal(signal.SIGINT)
        said = [line for line in child.stderr if not line.startswith(b"import time")]
    assert (child.returncode, said) == (130, [b"Interrupted.\n"])


KERNEL = """
from engine.support.compiled import compiled
twice = compiled(lambda x: 2 * x)
print(twice(21), sum(twice.stats.cache_hits.values()))
"""


@pytest.mark.slow
def test_a_damaged_or_unwritable_cache_costs_one_compilation(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    cache = tmp_path / "cache"

    def run(**options):
        env = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT)}
        command = [sys.executable, tmp_path / "kernel.py"]
        done = subprocess.run(command, env=env, capture_output=True, text=True, **options)
        return done.stdout.strip() + done.stderr

    assert run(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))) == "42 0"
    assert run() == "42 0"
    for pattern, damage in (
        ("*.nbi", lambda content: b""),
        ("*.nbc", lambda content: content[:200]),
        ("*.nbc", lambda content: content[:900] + bytes(64) + content[964:]),
    ):
        (file,) = cache.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run() == "42 0"
    assert run() == "42 1"


@pytest.mark.slow
def test_a_numba_without_its_private_cache_costs_a_compilation(tmp_path):
    gone = "import numba.core.caching as own\ndel own.IndexDataCacheFile\n"
    (tmp_path / "kernel.py").write_text(gone + KERNEL)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=env) == b"42 0\n"
