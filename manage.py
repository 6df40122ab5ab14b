#!/usr/bin/env python3
"""The same as the `gaitweb` command, under the name that Django users expect."""

import sys

from gaitweb.cli import main

if __name__ == "__main__":
    sys.exit(main())
