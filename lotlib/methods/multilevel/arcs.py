"""The bill of materials as lists that compiled code can walk."""

import numpy as np
from scipy.sparse import csr_array


def neighbours(uses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For row j, the columns with an entry are `listed[start[j] : start[j + 1]]`."""
    rows = csr_array(uses)
    return rows.indptr.astype(np.int64), rows.indices.astype(np.int64)
