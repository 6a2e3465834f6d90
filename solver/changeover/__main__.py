"""`python -m changeover`."""

from changeover._commands.app import main

if __name__ == "__main__":
    main()
