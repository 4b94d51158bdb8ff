"""With no argument, names the peers. With FOLDER, times the expression in its race.json and leaves the answer there."""

import json
import platform
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import scipy
import sklearn
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import svds
from sklearn.cluster import KMeans, SpectralClustering
from sklearn.decomposition import PCA, sparse_encode
from sklearn.experimental import enable_iterative_imputer
from sklearn.impute import IterativeImputer
from threadpoolctl import threadpool_info, threadpool_limits


def describe() -> str:
    kernels = {f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')} kernels)" for pool in threadpool_info() if pool["user_api"] == "blas"}
    return f"NumPy {np.__version__}, SciPy {scipy.__version__}, scikit-learn {sklearn.__version__}, {', '.join(sorted(kernels))}, Python {platform.python_version()}"


def read_input(folder: Path, name: str, shape: list[int]):
    data = np.fromfile(folder / f"{name}.data")
    if not (folder / f"{name}.indptr").exists():
        return data.reshape(shape)
    indices, indptr = (np.fromfile(folder / f"{name}.{part}", np.int32) for part in ("indices", "indptr"))
    return csr_matrix((data, indices, indptr), shape)


def fastest(folder: Path) -> float:
    race = json.loads((folder / "race.json").read_text())
    names = globals() | {name: read_input(folder, name, shape) for name, shape in race["shapes"].items()}
    call = compile(race["expression"], "race", "eval")
    times: list[float] = []
    while len(times) < race["calls"] and (len(times) < 2 or sum(times) < race["ms"]):
        wall, cpu = time.perf_counter(), time.process_time()
        answer = eval(call, names)
        times.append(1000 * min(time.perf_counter() - wall, time.process_time() - cpu))
    np.ascontiguousarray(answer, np.float64).tofile(folder / "answer")
    return min(times)


warnings.simplefilter("ignore")
with threadpool_limits(1):
    print(fastest(Path(sys.argv[1])) if sys.argv[1:] else describe())
