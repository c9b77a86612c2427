"""A cache entry that is not as it was stored counts as missing."""

import copy
import json
import math

import pytest

import foundsym
from foundsym.api import cache

CONTENT = {"a formula": {"nodes": [["const", [], 0.1, 0.0], ["add", [0, 0], None, 0.0]], "figures": [math.inf, "é"]}}


def damaged(value):
    """Every copy of `value` in which one part, at any depth, is replaced or left out."""
    yield from (other for other in (None, 7, "text", [], {}, [[]], True) if other != value)
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        shorter = copy.copy(value)
        del shorter[key]
        yield shorter
        for part in damaged(value[key]):
            changed = copy.copy(value)
            changed[key] = part
            yield changed


def test_any_damage_makes_an_entry_missing(tmp_path):
    entry = tmp_path / "entry.json"
    cache.remember(entry, CONTENT)
    assert cache.recall(entry) == CONTENT

    intact = entry.read_bytes()
    versions = [json.dumps(version).encode() for version in damaged(json.loads(intact))]
    versions += [b"", b"\xff\xfe", b"[" * 100_000, intact[:-9], intact.replace(b"0.1", b"0.2")]
    for version in versions:
        entry.write_bytes(version)
        assert cache.recall(entry) is None, version


def test_one_entry_cannot_pass_for_another(tmp_path):
    cache.remember(tmp_path / "one.json", CONTENT)
    assert cache.recall((tmp_path / "one.json").rename(tmp_path / "other.json")) is None


@pytest.mark.slow
def test_generate_mends_a_damaged_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FOUNDSYM_CACHE", str(tmp_path / "cache"))
    assert foundsym.generate("pais_kausel", out=tmp_path)
    entries = [cache.entry_for("pais_kausel", "numpy"), cache.formulas_entry_for("pais_kausel")]
    assert all(map(cache.recall, entries))

    for entry in entries:
        entry.write_text("[1, 2]", encoding="utf-8")
    assert foundsym.generate("pais_kausel", out=tmp_path, check=True)
    assert all(map(cache.recall, entries))
