import sys

from gaitweb.cli import main

sys.exit(main())
