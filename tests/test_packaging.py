import shutil
import subprocess
import sys
import zipfile

FOLDERS = {
    "foundsym": "foundsym",
    **{name: f"foundsym/{name}" for name in ("derivations", "generated", "templates")},
}


def test_the_wheel_holds_every_source_file_under_one_name(root, tmp_path):
    for folder in FOLDERS:
        shutil.copytree(root / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(root / name, tmp_path)
    expected = {
        f"{inside}/{path.relative_to(tmp_path / folder).as_posix()}"
        for folder, inside in FOLDERS.items()
        for path in (tmp_path / folder).rglob("*")
        if path.is_file()
    }
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    [wheel] = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info" not in name} == expected


def test_help_imports_nothing_heavy():
    code = "import sys, foundsym.cli; sys.exit(bool({'sympy', 'numpy', 'jinja2'} & set(sys.modules)))"
    assert subprocess.call([sys.executable, "-c", code]) == 0
