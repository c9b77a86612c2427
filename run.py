"""Run a command in the project's own environment, which is made on first use.

python run.py foundsym verify
python run.py pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def prepare(home: Path) -> Path:
    """Return the environment's interpreter, installing again whenever pyproject.toml changes."""
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = home / "installed-from.txt"
    wanted = f"{ROOT}\n" + (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    if not stamp.exists() or stamp.read_text(encoding="utf-8") != wanted:
        print(f"Installing foundsym into {home} ...", file=sys.stderr)
        venv.create(home, with_pip=True)
        install = [str(python), "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[test]"]
        if subprocess.call(install, stdout=sys.stderr):
            sys.exit("The installation failed; pip's message is above.")
        stamp.write_text(wanted, encoding="utf-8")
    return python


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python meets first)
        sys.exit("foundsym needs Python 3.11 or later.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    interpreter = prepare(Path(os.environ.get("FOUNDSYM_VENV", ROOT / ".venv")))
    sys.exit(subprocess.call([str(interpreter), "-m", *sys.argv[1:]]))
