"""HDF5 and netCDF-4 files that were edited after they were written, read by Ringless.

A group of more than eight links keeps them in a heap, where deleted ones stay behind. What h5py and
netCDF4 read is the truth. `SEEDS=5000` runs more files.
"""

import json
import os

import h5py
import netCDF4
import numpy as np
import pytest
from reading import read, ringless

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
SEEDS = int(os.environ.get("SEEDS", 1000))
X = np.linspace(0, 1, 9)
NAMES = "rho h energy vort p temp w u v salt e1 e2 q ψ flux a_long_name_of_a_field".split()


def values(random):
    return random.normal() + random.normal() * X


def attributes(random):
    """Over eight of them go into a heap too."""
    notes = {f"note{j}": "n" * random.integers(1, 40) for j in range(random.choice([0, 2, 12]))}
    return notes | {"scale_factor": random.uniform(1, 2), "add_offset": random.normal()}


def by_h5py(random):
    libver, place = random.choice(["earliest", "latest", "latest"]), random.choice(["/", "/run/"])
    with h5py.File("in", "w", libver=libver, track_order=random.random() < 0.3) as file:
        file["x"] = X
        group = file.require_group(place)
        for name in random.choice(NAMES, random.integers(9, 16), replace=False):
            group.create_dataset(name, data=values(random), chunks=random.choice([None, True]))
    for step in range(random.integers(1, 9)):
        with h5py.File("in", "a", libver=libver) as file:
            group = file[place]
            name = random.choice([name for name in group if name != "x"])
            edit = random.choice(["delete", "rename", "replace", "overwrite", "attributes"])
            if edit == "delete":
                del group[name]
            elif edit == "rename":
                group.move(name, f"{name}_{step}")
            elif edit == "replace":
                del group[name]
            elif edit == "overwrite":
                group[name][:] = values(random)
            else:
                for _ in range(2):
                    group[name].attrs.update(attributes(random))
                del group[name].attrs[random.choice(list(group[name].attrs))]
            if edit == "replace" or (edit == "rename" and random.random() < 0.5):
                group[name] = values(random)
    with h5py.File("in") as file:
        return {
            (place + name)[1:]: data[:] * data.attrs.get("scale_factor", 1)
            + data.attrs.get("add_offset", 0)
            for name, data in file[place].items()
            if name != "x"
        }


def by_netcdf4(random):
    with netCDF4.Dataset("in", "w", format=random.choice(["NETCDF4", "NETCDF4_CLASSIC"])) as file:
        file.createDimension("x", len(X))
        file.createVariable("x", "f8", "x")[:] = X
        for name in random.choice(NAMES, random.integers(9, 16), replace=False):
            file.createVariable(name, "f8", "x", zlib=random.random() < 0.3)[:] = values(random)
    for step in range(random.integers(1, 9)):
        with netCDF4.Dataset("in", "a") as file:
            name = random.choice([name for name in file.variables if name != "x"])
            edit = random.choice(["rename", "rename", "add", "overwrite", "attributes"])
            if edit == "rename":
                file.renameVariable(name, f"{name}_{step}")
            elif edit == "add":
                free = [other for other in NAMES if other not in file.variables]
                file.createVariable([*free, f"new{step}"][0], "f8", "x")[:] = values(random)
            elif edit == "overwrite":
                file[name][:] = values(random)
            else:
                for _ in range(2):
                    file[name].setncatts(attributes(random))
                if file.data_model == "NETCDF4":
                    file[name].renameAttribute("add_offset", f"old_offset{step}")
                file[name].delncattr(random.choice(file[name].ncattrs()))
    with netCDF4.Dataset("in") as file:
        return {name: data[:] for name, data in file.variables.items() if name != "x"}


@pytest.mark.parametrize("first", range(4))
def test_an_edited_file_holds_what_its_own_library_reads(first):
    for seed in range(first, SEEDS, 4):
        fields = [by_h5py, by_netcdf4][seed % 2](np.random.default_rng(seed))
        done = ringless("info in --json")
        assert done.returncode == 0, (seed, done.stderr)
        listed = [field["path"] for field in json.loads(done.stdout)["fields"]]
        assert sorted(listed) == sorted(fields), seed
        for name, expected in fields.items():
            _, u = read(f"in --field {name} --method none --points {len(X)}")
            np.testing.assert_allclose(u, expected, atol=1e-12, err_msg=f"{seed} {name}")
