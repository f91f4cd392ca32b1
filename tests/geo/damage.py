"""What crashes, full disks and syncing programs do to the files of a cache."""

import shutil


def _folder_in_its_place(path):
    path.unlink()
    (path / "within").mkdir(parents=True)


def _file_in_its_folders_place(path):
    if path.exists():
        shutil.rmtree(path.parent)
        path.parent.write_bytes(b"a file")


def _changing(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


DAMAGE = {
    "empty": _changing(lambda data: b""),
    "half written": _changing(lambda data: data[: len(data) // 2]),
    "zeroed": _changing(lambda data: bytes(len(data))),
    "changed": _changing(lambda data: data[:40] + b"\xff" * 8 + data[48:]),
    "a folder": _folder_in_its_place,
    "a file for a folder": _file_in_its_folders_place,
}


def damage_files(folder, damage):
    for path in [path for path in folder.rglob("*") if path.is_file()]:
        damage(path)
