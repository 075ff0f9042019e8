"""Pictures through libflyback, for sweeps too wide to start a program for each."""

import ctypes

import numpy as np

from harness import FLYBACK

RGB, RGBA_HALF = 2, 16


class Image(ctypes.Structure):
    _fields_ = [("pixels", ctypes.c_void_p), ("width", ctypes.c_int), ("height", ctypes.c_int),
                ("stride", ctypes.c_ssize_t), ("format", ctypes.c_int)]


class Mode(ctypes.Structure):
    _fields_ = [("width", ctypes.c_int), ("height", ctypes.c_int), ("field_hz", ctypes.c_double),
                ("line_khz", ctypes.c_double), ("interlaced", ctypes.c_int)]


def image_of(codes, layout=RGB):
    return ctypes.byref(Image(codes.ctypes.data, codes.shape[1], codes.shape[0], 0, layout if codes.dtype == np.uint8 else RGBA_HALF))


class Monitor:
    def __init__(self, preset, mode=None):
        self.library = ctypes.CDLL(FLYBACK.parent / "libflyback.so")
        self.library.flyback_open.restype = ctypes.c_void_p
        self.handle = ctypes.c_void_p(self.library.flyback_open(preset.encode(), 1, None, ctypes.c_size_t(0)))
        self.mode = Mode()
        assert mode is None or self.library.flyback_set_mode(self.handle, mode.encode()) == 0
        assert self.library.flyback_get_mode(self.handle, ctypes.byref(self.mode)) == 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.library.flyback_close(self.handle)

    def flat_field(self, code, width, height):
        frame = np.full((self.mode.height, self.mode.width, 3), code, np.uint8)
        picture = np.empty((height, width, 3), np.uint8)
        assert self.library.flyback_draw(self.handle, image_of(frame), ctypes.c_double(0), image_of(picture)) == 0
        return picture

    def set(self, key, value):
        assert self.library.flyback_set(self.handle, key.encode(), str(value).encode()) == 0

    def get(self, key):
        self.library.flyback_get.restype = ctypes.c_char_p
        return self.library.flyback_get(self.handle, key.encode()).decode()

    def flat_light(self, code, width, height):
        frame = np.full((self.mode.height, self.mode.width, 3), code, np.uint8)
        picture = np.empty((height, width, 4), np.float16)
        assert self.library.flyback_draw(self.handle, image_of(frame), ctypes.c_double(0), image_of(picture)) == 0
        return picture

    def set_option(self, name, value):
        assert self.library.flyback_set_option(self.handle, name.encode(), value.encode()) == 0

    def show(self, frame, time_s, width, height):
        frame, picture = np.ascontiguousarray(frame), np.empty((height, width, 3), np.uint8)
        self.show_into(image_of(frame), time_s, image_of(picture))
        return picture

    def show_into(self, frame, time_s, picture):
        assert self.library.flyback_show(self.handle, frame, ctypes.c_double(time_s), picture) == 0

    def present_mode(self):
        assert self.library.flyback_get_mode(self.handle, ctypes.byref(self.mode)) == 0
        return self.mode

    def note_on_lines(self):
        self.library.flyback_note_on_lines.restype = ctypes.c_char_p
        return self.library.flyback_note_on_lines(self.handle).decode()
