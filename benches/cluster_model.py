"""A MODEL of one Boussinesq right-hand side on 16 to 1,024 ranks. Nothing here ran on a cluster.

    python3 benches/cluster_model.py [--points 8192] [--network 12.5] [--per-node 32]

It measures the work of one process on the grid, and what two ranks on this machine pay for each
byte that they exchange. The network is assumed. Ranks are taken to be as fast as a lone process,
though a full node's memory is slower, and no exchange overlaps any work.
"""

import argparse
import math
import statistics

from boussinesq import measured, timer

# Six derivatives go one way and two products the other, each as large as a field.
FIELDS = 8
LANES = {"avx512": 8, "avx2": 4}


def bytes_sent(n: int, ranks: int, share_elsewhere: float) -> float:
    """By one rank, to some share of the ranks."""
    return FIELDS * 8 * n**2 / ranks * share_elsewhere


def seconds_per_byte(binary: str, n: int) -> float:
    def once() -> float:
        one = [binary, str(n), "1", "2"]
        apart, joined = measured([one, one]), measured([["mpirun", "-n", "2", *one]])
        return float(joined["seconds_per_rhs"] - apart["seconds_per_rhs"]) / bytes_sent(n, 2, 0.5)

    return statistics.median(once() for _ in range(7))


def main() -> None:
    cli = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    cli.add_argument("--points", type=int, default=8192)
    cli.add_argument("--network", type=float, default=12.5, help="GB/s out of a node")
    cli.add_argument("--latency", type=float, default=1.0, help="microseconds for each message")
    cli.add_argument("--per-node", type=int, default=32, help="ranks")
    args = cli.parse_args()

    n, binary = args.points, timer(mpi=True)
    alone, copying = measured([[binary, str(n), "1", "1"]]), seconds_per_byte(binary, 1024)
    work, blocks = alone["seconds_per_rhs"], math.ceil(n / 2 / LANES.get(alone["vectors"], 2))
    print(f"Measured: {work:.2f} s at {n}² with {alone['vectors']}; {1e-9 / copying:.1f} GB/s")
    print("Model:\n| Ranks | Sent by each | Work | Copies | Network | Messages | Total | Gain |")
    for ranks in (2**power for power in range(4, 11)):
        here, rounds = min(ranks, args.per_node), math.ceil(blocks / ranks)
        sent = bytes_sent(n, ranks, 1 - 1 / ranks)
        parts = [
            work * rounds / blocks,
            sent * copying,
            here * bytes_sent(n, ranks, 1 - here / ranks) / (1e9 * args.network),
            FIELDS * rounds * (ranks - 1) * 1e-6 * args.latency,
        ]
        times = " | ".join(f"{1e3 * part:.0f} ms" for part in [*parts, sum(parts)])
        print(f"| {ranks} | {sent / 1e6:.0f} MB | {times} | {work / sum(parts):.0f} |")


if __name__ == "__main__":
    main()
