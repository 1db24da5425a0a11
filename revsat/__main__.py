"""`python -m revsat`."""

from revsat.cli.main import main

main()
