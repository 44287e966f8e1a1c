"""Makes the generated vocabulary files again from the real tools.

python -m tools.vocabulary [ant] [msbuild]
"""

import json
import sys
import tempfile
from pathlib import Path

from tools import ant_vocabulary, msbuild_vocabulary
from tools.programs import MissingToolError

DIALECTS = Path(__file__).resolve().parents[1] / "analysis" / "targetlens" / "dialects"
GENERATORS = {"ant": ant_vocabulary.generate, "msbuild": msbuild_vocabulary.generate}


def generated_files(dialect: str) -> dict[Path, str]:
    """The text that each file should have. Raises `MissingToolError`."""
    with tempfile.TemporaryDirectory() as scratch:
        files = GENERATORS[dialect](Path(scratch).resolve())
    return {
        DIALECTS / dialect / "data" / name: "".join(json.dumps(row) + "\n" for row in rows)
        for name, rows in files.items()
    }


def main(dialects: list[str]) -> None:
    if not set(dialects) <= set(GENERATORS):
        sys.exit(__doc__)
    for dialect in dialects or GENERATORS:
        try:
            files = generated_files(dialect)
        except MissingToolError as error:
            sys.exit(f"Cannot make the data for {dialect}: {error}.")
        for path, text in files.items():
            path.write_bytes(text.encode())
            print(f"Wrote {path}")


if __name__ == "__main__":
    main(sys.argv[1:])
