"""`python -m depotwise` is the `depotwise` command."""

from depotwise.cli import main

if __name__ == "__main__":
    main()
