"""The window on Windows and macOS, as far as they can be simulated."""

import subprocess
import sys
import textwrap

import pytest

from clair_gui.shell import desktop


def run(script):
    """In a process of its own, since there is one application to a process, and a crash ends it."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.skipif(sys.platform != "linux", reason="it shrinks the stacks through the GNU C library")
def test_a_job_has_a_deep_stack_where_threads_get_512_kb():
    script = """
        import ctypes
        from clair_gui.state.jobs import Job

        libc, attributes = ctypes.CDLL(None), ctypes.create_string_buffer(128)
        libc.pthread_attr_init(attributes)
        libc.pthread_attr_setstacksize(attributes, ctypes.c_size_t(512 * 1024))
        assert libc.pthread_setattr_default_np(attributes) == 0
        libc.pthread_self.restype = ctypes.c_void_p

        def stack(progress):
            size = ctypes.c_size_t()
            libc.pthread_getattr_np(ctypes.c_void_p(libc.pthread_self()), attributes)
            libc.pthread_attr_getstacksize(attributes, ctypes.byref(size))
            return size.value

        job = Job("", stack)
        job.start()
        job.wait()
        print(job.result)
    """
    assert int(run(script)) >= 8 * 2**20


def test_the_switch_interval_survives_being_cut_to_milliseconds(monkeypatch):
    monkeypatch.setattr(desktop.sys, "platform", "win32")
    assert int(desktop.switch_interval() * 1e6) // 1000 == 1


def test_files_that_the_finder_sends_together_are_opened_together():
    script = """
        from unittest.mock import Mock
        from PySide6.QtGui import QFileOpenEvent
        from PySide6.QtWidgets import QWidget
        from clair_gui.shell import runtime

        class Window(QWidget):
            def open_paths(self, paths):
                print(paths)
                runtime.QApplication.exit()

        def open_window(application, *_):
            for name in "a.txt", "b.txt":
                application.sendEvent(application, QFileOpenEvent(name))
            window = Window()
            window.workspace = Mock()
            return window

        runtime.open_window = open_window
        runtime.run(None, False)
    """
    assert run(script) == "['a.txt', 'b.txt']"
