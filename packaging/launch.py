"""The bundle's entry point."""

import sys

from truescale.cli.main import main

sys.exit(main())
