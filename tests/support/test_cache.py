import os
import pickle

import pytest
from helpers import changed_calculus

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.support.cache import cached, stamp_of


@pytest.fixture
def entry(tmp_path, monkeypatch):
    """The file in which "saved" is cached."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    cached("word", b"stamp", lambda: "saved")
    [path] = (tmp_path / "qcalc").iterdir()
    return path


def look_up(stamp=b"stamp"):
    return cached("word", stamp, lambda: "built")


def test_an_entry_serves_until_its_stamp_changes(entry):
    assert (look_up(), look_up(b"other")) == ("saved", "built")


def test_the_stamp_follows_the_files(tmp_path):
    (tmp_path / "a").write_text("one")
    before = stamp_of([tmp_path / "a"])
    (tmp_path / "a").write_text("three")
    assert before != stamp_of([tmp_path / "a"]) and stamp_of([tmp_path / "b"]) is None


def test_no_flipped_bit_goes_unnoticed(entry):
    data = entry.read_bytes()
    for bit in range(8 * len(data)):
        damaged = bytearray(data)
        damaged[bit // 8] ^= 1 << bit % 8
        entry.write_bytes(damaged)
        assert look_up() == "built"


@pytest.mark.parametrize("loosened", ["file", "folder"])
def test_what_others_can_write_is_not_loaded(entry, loosened):
    (entry if loosened == "file" else entry.parent).chmod(0o777)
    assert look_up() == "built"


def test_another_users_cache_is_neither_loaded_nor_written(entry, monkeypatch):
    before = entry.read_bytes()
    monkeypatch.setattr(os, "geteuid", lambda: entry.stat().st_uid + 1)
    assert look_up() == "built" and entry.read_bytes() == before


def test_a_link_is_not_followed(entry, tmp_path):
    entry.rename(tmp_path / "elsewhere")
    entry.symlink_to(tmp_path / "elsewhere")
    assert look_up() == "built"
    assert pickle.dumps("saved") in (tmp_path / "elsewhere").read_bytes()


def test_only_a_bundled_calculus_as_it_was_loaded_has_its_facts_cached():
    bundled = qcalc.load_calculus("pa")
    assert definition_of(bundled).stamp and definition_of(changed_calculus(bundled)).stamp is None
