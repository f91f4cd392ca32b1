"""A Dask worker in a process of its own, on loopback: `python -m tests.study.worker ADDRESS`."""

import asyncio
import socket
import sys

from distributed import Worker

from tests.loopback import Guard


async def work(address):
    async with Worker(address, host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()


if __name__ == "__main__":
    socket.socket.connect = Guard().connecting(socket.socket.connect)
    asyncio.run(work(sys.argv[1]))
