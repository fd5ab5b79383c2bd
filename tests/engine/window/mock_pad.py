"""Runs a program beside a virtual gamepad, which it works by orders on standard input.

    umockdev-wrapper python3 mock_pad.py true|false PROGRAM [ARGUMENT...]

The first argument says whether the pad is there from the start. An order is `plug`, `unplug`, or a control
and its value. The pad is an evdev device, so the program's gilrs is the real one.
"""

import ctypes
import os
import struct
import subprocess
import sys
import tempfile

NODE = "/dev/input/event7"
SYSFS = "/devices/virtual/input/input7/event7"
EV_SYN = 0
EV_KEY = 1
EV_ABS = 3
EV_FF = 21
CONTROLS = {
    "left_x": (EV_ABS, 0),
    "left_y": (EV_ABS, 1),
    "right_x": (EV_ABS, 3),
    "right_y": (EV_ABS, 4),
    "south": (EV_KEY, 0x130),
}
PR_SET_PDEATHSIG = 1
SIGKILL = 9


def ioctl_answers() -> str:
    """What the pad says when asked about itself. No mapping knows its ids, so Linux's usual layout applies."""
    axes = [code for kind, code in CONTROLS.values() if kind == EV_ABS]
    answers = {
        "EVIOCGID": (0, struct.pack("4H", 3, 0x1209, 1, 1)),
        "EVIOCGNAME(0)": (9, b"Mock pad".ljust(128, b"\0")),
    }
    for kind, length, codes in [
        (EV_KEY, 96, range(0x130, 0x13F)),
        (EV_ABS, 8, axes),
        (EV_FF, 16, []),
    ]:
        answers[f"EVIOCGBIT({kind})"] = (
            length,
            sum(2**code for code in codes).to_bytes(length, "little"),
        )
    for axis in axes:
        answers[f"EVIOCGABS({axis})"] = (0, struct.pack("6i", 0, -32768, 32767, 0, 0, 0))
    return "".join(
        f"{request} {status} {reply.hex().upper()}\n"
        for request, (status, reply) in answers.items()
    )


class Testbed:
    def __init__(self) -> None:
        self.umockdev = ctypes.CDLL("libumockdev.so.0")
        self.umockdev.umockdev_testbed_new.restype = ctypes.c_void_p
        self.umockdev.umockdev_testbed_get_root_dir.restype = ctypes.c_char_p
        self.handle = ctypes.c_void_p(self.umockdev.umockdev_testbed_new())

    def root(self) -> str:
        return os.fsdecode(self.umockdev.umockdev_testbed_get_root_dir(self.handle))

    def add_pad(self) -> None:
        properties = {"DEVNAME": NODE, "SUBSYSTEM": "input", "ID_INPUT": 1, "ID_INPUT_JOYSTICK": 1}
        record = [
            f"P: {SYSFS}",
            "N: input/event7",
            "A: dev=13:71",
            *(f"E: {key}={value}" for key, value in properties.items()),
        ]
        with tempfile.NamedTemporaryFile(buffering=0) as file:
            file.write(ioctl_answers().encode())
            self.umockdev.umockdev_testbed_load_ioctl(
                self.handle, NODE.encode(), file.name.encode(), None
            )
        self.umockdev.umockdev_testbed_add_from_string(
            self.handle, "\n".join([*record, ""]).encode(), None
        )

    def announce(self, action: bytes) -> None:
        self.umockdev.umockdev_testbed_uevent(self.handle, f"/sys{SYSFS}".encode(), action)

    def send(self, kind: int, code: int, value: int) -> None:
        events = struct.pack("16xHHi", kind, code, value) + struct.pack("16xHHi", EV_SYN, 0, 0)
        os.write(self.umockdev.umockdev_testbed_get_dev_fd(self.handle, NODE.encode()), events)


def main() -> None:
    testbed = Testbed()
    libc = ctypes.CDLL(None)
    if sys.argv[1] == "true":
        testbed.add_pad()
    environment = os.environ | {"UMOCKDEV_DIR": testbed.root()}
    subprocess.Popen(
        sys.argv[2:], env=environment, preexec_fn=lambda: libc.prctl(PR_SET_PDEATHSIG, SIGKILL)
    )
    for order, *values in map(str.split, sys.stdin):
        if order == "plug":
            testbed.add_pad()
            testbed.announce(b"add")
        elif order == "unplug":
            testbed.announce(b"remove")
        else:
            testbed.send(*CONTROLS[order], int(values[0]))


main()
