import pytest

from qcalc.support import memory

MB = 10**6


@pytest.mark.parametrize(
    ("membership", "folder", "limit", "used", "no_limit"),
    [
        ("0::/slurm/job/step", "", "memory.max", "memory.current", "max"),
        (
            "5:cpu:/other\n4:cpuset,memory:/slurm/job/step",
            "memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "9223372036854771712",
        ),
    ],
)
def test_the_tightest_group_above_us_counts(
    write, tmp_path, monkeypatch, membership, folder, limit, used, no_limit
):
    limits = {"slurm": 900 * MB, "slurm/job": 300 * MB, "slurm/job/step": no_limit, "other": MB}
    for group, amount in limits.items():
        write(f"groups/{folder}/{group}/{limit}", f"{amount}\n")
        write(f"groups/{folder}/{group}/{used}", f"{100 * MB}\n")
    write(
        f"groups/{folder}/slurm/job/memory.stat", f"inactive_file {MB}\ntotal_inactive_file {MB}\n"
    )
    monkeypatch.setattr(memory, "OWN_CGROUPS", tmp_path / write("own", membership))
    monkeypatch.setattr(memory, "CGROUP_ROOT", tmp_path / "groups")
    assert memory.available_memory() == 201 * MB
