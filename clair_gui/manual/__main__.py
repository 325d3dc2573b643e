"""`python -m clair_gui.manual FOLDER` writes the site."""

import argparse
from pathlib import Path

from clair_engine.errors import ClairError
from clair_gui.manual.site import write_site

parser = argparse.ArgumentParser(prog="python -m clair_gui.manual", description="Write the manual as a site.")
parser.add_argument("folder", type=Path)
try:
    print(write_site(parser.parse_args().folder))
except ClairError as error:
    parser.exit(1, f"{error}\n")
