"""`python -m reldsl` is the `reldsl` command."""

from reldsl.cli import main

main()
