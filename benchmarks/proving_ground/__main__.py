import sys
from pathlib import Path

if __name__ == "__main__":
    # Run as a folder, Python looks inside the package and not beside it.
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from proving_ground.command import main

    sys.exit(main())
