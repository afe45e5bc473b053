"""The Spark application that rpart submits. It knows nothing of rows.

A map task starts Node, which prints parcels: opaque bytes, each tagged with the reduce task that is to have it.
Spark shuffles them and orders them by (reducer, split, sequence). A reduce task starts Node too, and sends it its
parcels, each tagged with its split. Only the names of the attempts that succeeded come back.

The one argument is a JSON file that holds an `Application` (submit.ts). parcels.ts describes the framing.
"""

import contextlib
import json
import os
import re
import resource
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
import time

from pyspark import SparkContext, SparkFiles, TaskContext

HEAD = "<iI"
HEAD_SIZE = struct.calcsize(HEAD)
END = -1
INSTALL = "install Node 20.19 or 22.3 or later on every executor, or name its folder with --conf spark.executorEnv.PATH=..."
# Spark brings a task's exception to the driver only as text, in which this marks the part for the user.
FAILURE = "rpart failure: "


def failure(message, code="SPARK"):
    return RuntimeError(FAILURE + json.dumps({"code": code, "message": message}))


def explain(node, status, printed):
    """The exception for a task whose process failed. rpart's own errors are a JSON line on its standard error."""
    last = printed.strip().rpartition("\n")[2]
    if last.startswith('{"code"'):
        return failure(**json.loads(last))
    version = subprocess.run([node, "--version"], capture_output=True, text=True).stdout.strip()
    numbers = tuple(map(int, re.findall(r"\d+", version)))
    if numbers and not ((20, 19) <= numbers < (21,) or numbers >= (22, 3)):
        return failure(f"an executor has Node {version}; {INSTALL}")
    how = f"was killed by signal {-status}" if status < 0 else f"failed with status {status}"
    return RuntimeError(f"Node {how} on an executor: {printed[-2000:]}")


@contextlib.contextmanager
def task(application, *arguments, **pipes):
    """Runs one task's process. Raises unless it succeeds, and never leaves it running."""
    node = shutil.which("node")
    if node is None:
        raise failure(f"an executor has no Node on its PATH; {INSTALL}")
    # spark.executor.pyspark.memory limits the address space, and WebAssembly then starts only with this flag.
    is_limited = resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY
    flags = ["--disable-wasm-trap-handler"] if is_limited else []
    script, spec = (SparkFiles.get(os.path.basename(application[name])) for name in ("script", "spec"))
    command = [node, *flags, script, spec, str(TaskContext.get().cpus()), *map(str, arguments)]
    with tempfile.TemporaryFile() as errors:
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": errors, **pipes}
        # If the process stops listening, its status says why.
        with contextlib.suppress(BrokenPipeError), subprocess.Popen(command, **streams) as process:
            try:
                yield process
            except BrokenPipeError:
                raise
            except BaseException:
                process.terminate()
                raise
        if process.wait() != 0:
            errors.seek(0)
            raise explain(node, process.returncode, errors.read().decode(errors="replace"))


def map_split(application, split):
    with task(application, "map", split, stdout=subprocess.PIPE) as process:
        sequence = 0
        while len(head := process.stdout.read(HEAD_SIZE)) == HEAD_SIZE:
            reducer, size = struct.unpack(HEAD, head)
            yield (reducer, split, sequence), process.stdout.read(size)
            sequence += 1


def reduce_parcels(application, parcels):
    attempt = f"attempt-{TaskContext.get().taskAttemptId()}"
    with task(application, "reduce", attempt, stdin=subprocess.PIPE) as process:
        for (_, split, _), parcel in parcels:
            process.stdin.write(struct.pack(HEAD, split, len(parcel)))
            process.stdin.write(parcel)
        process.stdin.write(struct.pack(HEAD, END, 0))
    return [attempt]


def run(application):
    splits = application["splits"]
    with SparkContext() as spark:
        for path in (application["script"], application["spec"]):
            spark.addFile(path)
        return (
            spark.parallelize(range(splits), max(splits, 1))
            .flatMap(lambda split: map_split(application, split))
            .repartitionAndSortWithinPartitions(application["reducers"], partitionFunc=lambda tag: tag[0])
            .mapPartitions(lambda parcels: reduce_parcels(application, parcels))
            .collect()
        )


def is_running(pid):
    try:
        os.kill(pid, 0)
        return True
    except OSError:
        return False


def follow(pid):
    """Gives the cluster back if rpart is killed outright."""
    while is_running(pid):
        time.sleep(0.5)
    os._exit(1)


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        application = json.load(file)
    # Where spark-submit starts a container, rpart cannot be seen from here.
    if is_running(application["owner"]):
        threading.Thread(target=follow, args=[application["owner"]], daemon=True).start()
    try:
        outcome = {"attempts": run(application)}
    except Exception as error:
        marked = re.search(FAILURE + r"(\{.*\})", str(error))
        if not marked:
            raise
        outcome = {"failure": json.loads(marked[1])}
    with open(application["outcome"], "w", encoding="utf-8") as file:
        json.dump(outcome, file)


if __name__ == "__main__":
    main()
