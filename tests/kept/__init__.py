"""A data folder and an archive of simulated walks, which every later version must open.

`python -m tests.kept.make` wrote them. Once a version is released its files stay as they are.
"""

from pathlib import Path

HERE = Path(__file__).parent
VERSIONS = sorted(path.parent for path in HERE.glob("*/archive.zip"))
USER, PASSWORD, TOKEN = "keeper", "a simulated password", "gw_not-a-secret"
GALLERY = "Kept (simulated)"
# From 1.1.0 on.
CLINIC, COLLEAGUE, RECOVERY_CODE, STOPWATCH_S = "Kept Clinic", "colleague", "0123456789abcdef", 11.4
