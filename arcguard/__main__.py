"""Starts the `arcguard` command, which `python -m arcguard` is too."""

from arcguard.packages import put_ours_first


def main() -> None:
    put_ours_first()
    from arcguard.cli.main import main as command

    command()


if __name__ == "__main__":
    main()
