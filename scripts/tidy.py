"""Runs clang-tidy on the given sources: tidy.py BUILD_FOLDER SOURCE...

Most of its time goes on the system's headers, again for each file. So files that are compiled alike
are joined and checked as one. A batch with any finding is halved until the finding is one file's
own, which also parts files that cannot be joined.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MOST_FILES = 16

# Clang can use neither GCC's precompiled header nor one of its flags.
UNWANTED = re.compile(r"^\S+| -Winvalid-pch -include \S+| -fno-semantic-interposition| -[oc] \S+")
DEFINITION = re.compile(r"^(?:struct|class|enum class) (\w+)|^[a-zA-Z][^(={\n]*[ *&](\w+) ?[({=]",
                        re.MULTILINE)


@dataclass
class Batch:
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)


def batches_of(build: Path, sources: list[Path]) -> list[Batch]:
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {Path(entry["file"]).resolve(): entry["command"] for entry in entries}
    batches: list[Batch] = []
    for source in sources:
        flags = shlex.split(UNWANTED.sub("", commands[source]))
        text = source.read_text()
        names = {"".join(match) for match in DEFINITION.findall(text)} - {"whittle"}
        if "#define" in text:  # It must precede the headers, so the file gets flags of its own.
            flags.append(f"-DWHITTLE_ALONE={len(batches)}")
        batch = next((batch for batch in batches if batch.flags == flags
                      and len(batch.files) < MOST_FILES and not batch.names & names), None)
        if batch is None:
            batches.append(batch := Batch(flags))
        batch.files.append(source)
        batch.names |= names
    return batches


def findings(files: list[Path], flags: list[str]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=files[0].suffix) as joined:
        joined.write("".join(file.read_text() for file in files))
        joined.flush()
        result = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
             joined.name if len(files) > 1 else files[0], "--", *flags, "-Wno-shadow"],
            capture_output=True, text=True)
    if result.returncode == 0:
        return ""
    if len(files) == 1:
        return result.stdout + result.stderr
    half = len(files) // 2
    return findings(files[:half], flags) + findings(files[half:], flags)


def main(build: str, *sources: str) -> int:
    batches = batches_of(Path(build), [Path(source).resolve() for source in sources])
    failed = False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for text in pool.map(lambda batch: findings(batch.files, batch.flags), batches):
            print(text, end="", flush=True)
            failed = failed or text != ""
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
