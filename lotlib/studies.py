"""The shipped `notebooks/studies`, under the name by which copies of the first notebooks import it."""

from lotlib.paths import NOTEBOOKS, import_folder

import_folder(NOTEBOOKS / "studies", __name__)
