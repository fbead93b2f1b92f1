"""How programs start and end, and what they can and cannot reach."""

import os
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from running import PANELSIM, VCOM, ExecTest, libgpiod, python, shell

STATIC = str(Path.cwd() / "linux_static_program")
PRELOAD = Path(PANELSIM).with_name("panelsim-preload.so")
SET = "i2cset -y 1 0x4f 0x55"
EVENTS = (*VCOM, "--events", "events.jsonl")
HAS_NAMESPACES = subprocess.run(["unshare", "-rm", "mount", "-t", "tmpfs", "none", "/dev"],
                                capture_output=True, check=False).returncode == 0


class Endings(ExecTest):
    def assert_traffic_was_kept(self):
        self.assertEqual([event["value"] for event in self.events("i2c.byte")], [0x9E, 0x55])
        self.assertEqual(list(self.private.iterdir()), [])

    def test_the_programs_own_status_is_passed_on(self):
        self.run_exec((*EVENTS, "--junit", "report.xml"), shell(f"{SET}; exit 7"), status=7)
        self.assert_traffic_was_kept()
        self.assertIn("<failure", (self.folder / "report.xml").read_text())

    def test_the_programs_flags_and_standard_output_are_its_own(self):
        self.assertEqual(self.run_exec(VCOM, ("printf", "%s|", "--help", "a b")), "--help|a b|")

    def test_a_crash_is_reported(self):
        self.run_exec(EVENTS, shell(f"ulimit -c 0; {SET}; kill -SEGV $$"), 128 + signal.SIGSEGV)
        self.assertRegex(self.said, "sh crashed .*Segmentation fault")
        self.assert_traffic_was_kept()

    def interrupt(self, script, send):
        process = self.start(EVENTS, script, start_new_session=True, preexec_fn=lambda:
                             signal.signal(signal.SIGINT, signal.default_int_handler))
        self.assertEqual(process.stdout.readline(), "ready\n")
        send(process.pid, signal.SIGINT)
        self.finish(process, 128 + signal.SIGINT)
        self.assertIn("interrupted", self.said)
        self.assert_traffic_was_kept()

    def test_ctrl_c_lets_the_program_clean_up(self):
        for send in (os.killpg, os.kill):
            self.interrupt(python("""
                import smbus2, time
                try:
                    print("ready", flush=True)
                    time.sleep(1e9)
                except KeyboardInterrupt:
                    smbus2.SMBus(1).write_byte(0x4F, 0x55)"""), send)

    def test_a_program_that_ignores_ctrl_c_is_ended(self):
        self.interrupt(shell(f"trap '' INT; {SET}; echo ready; sleep infinity"), os.killpg)

    def test_until_stops_a_program_that_sleeps_or_spins(self):
        for loop in ("sleep 0.01; done", "sleep infinity; done"):
            self.run_exec((*EVENTS, "--until", "50ms"), shell(f"{SET}; while :; do {loop}"))
            self.assertIn("stopped at 50 ms", self.said)
            self.assert_traffic_was_kept()
        self.run_exec((*VCOM, "--until", "50ms"), python("import time\nwhile 1: time.monotonic()"))
        self.assertIn("stopped at 50 ms", self.said)

    def test_until_stops_a_program_that_is_blocked_for_good(self):
        self.run_exec((*VCOM, "--until", "1ms"), libgpiod("gpiomon 0 5", "gpiomon -c 0 5").split())
        self.assertIn("stopped at 1 ms", self.said)

    def test_a_program_that_outlasts_the_clock_fails(self):
        self.run_exec(VCOM, shell("while :; do sleep 30d; done"), status=1)
        self.assertIn("give --until", self.said)

    def test_corners_repeat_the_program_quietly(self):
        printed = self.run_exec(("--chip", "lcd ste2002", "--corners"), shell("echo x | tee -a runs"))
        self.assertEqual(printed, "x\n")
        self.assertGreater(len((self.folder / "runs").read_text()), len(printed))

    def test_a_redirected_write_that_fails_is_reported(self):
        self.run_exec(VCOM, ("bash", "-c", "exec 3<>/dev/i2c-1; echo >&3"))
        self.assertIn("redirected write failed: No such device or address", self.said)


class Refusals(ExecTest):
    def test_a_program_that_cannot_start_is_bad_input(self):
        for program, words in (("no-such-program", "not found in PATH"), ("./none", "no such file"),
                               (self.write("plain", "#!/bin/sh\n"), "execute permission"),
                               (self.write("dos", "#!/bin/sh\r\n", 0o755), "interpreter"),
                               (self.write("bare", "true\n", 0o755), "#! line")):
            self.run_exec(VCOM, (program,), status=2)
            self.assertIn(words, self.said)
        self.assertEqual(list(self.private.iterdir()), [])

    def test_a_static_program_is_not_started(self):
        for program in (STATIC, self.write("script", f"#!{STATIC}\n", 0o755)):
            self.assertEqual(self.run_exec(EVENTS, (program,), status=2), "")
            self.assertIn("statically linked", self.said)
            self.assertEqual(self.events("i2c"), [])

    def test_a_program_for_another_processor_is_not_started(self):
        image = bytearray(Path("/bin/true").read_bytes())
        image[18:20] = b"\x53\x00"  # e_machine: AVR
        (self.folder / self.write("foreign", "", 0o755)).write_bytes(image)
        self.run_exec(VCOM, ("./foreign",), status=2)
        self.assertIn("another processor", self.said)

    def test_a_musl_program_is_told_that_it_needs_glibc(self):
        image = Path("/bin/true").read_bytes().replace(b"ld-linux", b"ld-musl-", 1)
        (self.folder / self.write("musl", "", 0o755)).write_bytes(image)
        self.run_exec(VCOM, ("./musl",), status=2)
        self.assertRegex(self.said, "built for musl.*needs glibc")
        self.run_exec(VCOM, shell("./musl || true"))
        self.assertRegex(self.said, "built for musl.*needs glibc")

    @unittest.skipUnless(os.getuid() == 0, "only root can give a file away")
    def test_a_set_user_id_program_is_not_started(self):
        if os.statvfs(self.folder).f_flag & os.ST_NOSUID:
            self.skipTest("the scratch folder is mounted nosuid")
        copy = shutil.copy("/bin/true", self.folder)
        os.chown(copy, 65534, -1)
        os.chmod(copy, 0o4755)
        self.run_exec(VCOM, (copy,), status=2)
        self.assertIn("set-user-ID", self.said)

    def test_bad_flags_stop_the_run_before_the_program_starts(self):
        for flag, value in (("--i2c", "x"), ("--i2c", "256"), ("--spi", "0"), ("--gpiochip", "-1"),
                            ("--map", "vcom.wq=3"), ("--map", "sdc=64"), ("--map", "sdc"),
                            ("--map", "3=sdc"), ("--map", "sdc=1,sdc=2"), ("--call-time", "0"),
                            ("--i2c-clock", "fast")):
            self.assertEqual(self.run_exec((*VCOM, flag, value), ("echo", "ran"), status=2), "")
            self.assertIn(flag, self.said)


class Time(ExecTest):
    def test_two_runs_give_the_same_events(self):
        script = shell("""
            (sleep 2; i2cset -y 1 0x4f 5) & (sleep 1; i2cset -y 1 0x4f 3) &
            sleep 3600; i2cset -y 1 0x4f 7""")
        self.run_exec(EVENTS, script)
        first = self.events("i2c.byte")
        self.assertEqual([(event["value"], event["t_ns"] // 10**9) for event in first[1::2]],
                         [(3, 1), (5, 2), (7, 3600)])
        self.run_exec(EVENTS, script)
        self.assertEqual(self.events("i2c.byte"), first)

    def test_subprocess_timeouts_fire_when_they_should(self):
        printed = self.run_exec(VCOM, python("""
            import subprocess, sys, time
            subprocess.run([sys.executable, "-c", "sum(range(10**7))"], timeout=20)
            subprocess.run(["sleep", "100"], timeout=101, capture_output=True)
            start = time.monotonic()
            try:
                subprocess.run(["sleep", "100"], timeout=5)
            except subprocess.TimeoutExpired:
                print(round(time.monotonic() - start, 2))"""))
        self.assertEqual(printed, "5.0\n")

    def test_pythons_other_waits_count_as_time(self):
        printed = self.run_exec(VCOM, python("""
            import asyncio, threading, time
            start = time.monotonic()
            threading.Event().wait(0.05)
            asyncio.run(asyncio.sleep(0.05))
            print(round(time.monotonic() - start, 2))"""))
        self.assertEqual(printed, "0.1\n")

    def test_calls_through_ctypes_are_simulated(self):
        printed = self.run_exec((*VCOM, "--strict"), python("""
            import ctypes, time
            libc = ctypes.CDLL("libc.so.6")
            fd = libc.open(b"/dev/i2c-1", 2)
            start = libc.time(None)
            print(libc.ioctl(fd, 0x0703, 0x4F), libc.write(fd, b"\\x54", 1), libc.sleep(500),
                  libc.write(fd, b"\\x55", 1), libc.time(None) - start)"""))
        self.assertEqual(printed, "0 1 0 1 500\n")

    def test_python_threads_that_compete_to_compute_take_no_time(self):
        printed = self.run_exec(VCOM, python("""
            import threading, time
            def compute():
                while time.thread_time() < 0.1:
                    pass
            threads = [threading.Thread(target=compute) for _ in range(2)]
            start = time.monotonic()
            for thread in threads: thread.start()
            for thread in threads: thread.join()
            print(time.monotonic() - start)"""))
        self.assertLess(float(printed), 0.05)


@unittest.skipUnless(shutil.which("valgrind"), "needs the package valgrind")
class Valgrind(ExecTest):
    VALGRIND = ("valgrind", "-q", "--error-exitcode=9", "--leak-check=full", "--track-fds=yes")
    SPARSE = str(Path.cwd() / "linux_sparse_program")

    def test_a_correct_driver_gets_no_warning_from_either(self):
        self.run_exec((*VCOM, "--strict"), (*self.VALGRIND, self.SPARSE))
        self.assertNotRegex(self.said, r"(?m)^==\d+==.*(uninitialised|socket)")

    def test_a_byte_that_was_never_set_is_still_found(self):
        self.run_exec(VCOM, (*self.VALGRIND, self.SPARSE, "careless"), status=9)
        self.assertIn("uninitialised byte", self.said)

    def test_a_static_program_is_still_reported(self):
        self.run_exec((), ("valgrind", "-q", "--tool=none", STATIC))
        self.assertIn("linux_static_program is statically linked", self.said)


class Reach(ExecTest):
    def moved_copy(self):
        folder = self.folder / "a b:c"
        folder.mkdir()
        shutil.copy(PRELOAD, folder)
        return shutil.copy(PANELSIM, folder)

    def test_it_works_from_a_path_with_a_space_and_a_colon(self):
        printed = self.run_exec(VCOM, shell("i2cget -y 1 0x4f"), launcher=(self.moved_copy(),))
        self.assertEqual(printed, "0x80\n")
        self.assertEqual(list(self.private.iterdir()), [])

    def test_the_users_own_preload_stays(self):
        printed = self.run_exec(VCOM, shell("LD_PRELOAD=libm.so.6 printenv LD_PRELOAD"))
        self.assertEqual(printed, f"{PRELOAD.resolve()}:libm.so.6\n")

    def test_a_static_child_is_reported(self):
        self.assertIn("ran", self.run_exec(VCOM, shell(f"'{STATIC}' 2>/dev/null")))
        self.assertIn("statically linked and cannot be intercepted", self.said)


@unittest.skipUnless(HAS_NAMESPACES, "needs user namespaces, for a /dev of its own")
class RealDevices(ExecTest):
    """Each run gets a /dev in which an ordinary file plays the real /dev/spidev0.0."""

    WRITE = "printf ' ' > /dev/spidev0.0"
    moved_copy = Reach.moved_copy

    def setUp(self):
        super().setUp()
        (self.folder / "dev").mkdir()
        for name in ("null", "spidev0.0", "spidev0.1"):
            (self.folder / "dev" / name).touch()

    def tearDown(self):
        self.assertEqual((self.folder / "dev/spidev0.0").read_text(), "")

    def launcher(self, panelsim=PANELSIM):
        return ("unshare", "-rm", *shell(
            'mount --bind /dev/null dev/null; mount --rbind dev /dev; exec "$@"'), "sh", panelsim)

    def test_the_name_is_hidden_and_its_neighbour_is_not(self):
        printed = self.run_exec(VCOM, shell(f"{self.WRITE}; printf real > /dev/spidev0.1; ls /dev"),
                                launcher=self.launcher())
        self.assertEqual(printed.split(), ["gpiochip0", "i2c-1", "null", "spidev0.0", "spidev0.1"])
        self.assertEqual((self.folder / "dev/spidev0.1").read_text(), "real")

    def test_a_missing_device_is_not_created(self):
        (self.folder / "dev/i2c").mkdir()
        (self.folder / "dev/shm").mkdir()
        (self.folder / "link").symlink_to("/dev/spidev1.0")
        before = sorted(self.folder.glob("dev/**/*"))
        self.run_exec(VCOM, python("""
            import ctypes, errno, os, unittest
            libc = ctypes.CDLL(None, use_errno=True)
            libc.fopen.restype = ctypes.c_void_p
            flags = os.O_WRONLY | os.O_CREAT
            for name in (b"/dev/spidev1.0", b"/dev/i2c/0", b"/dev/lcd", b"dev/../dev/i2c-0", b"link"):
                with unittest.TestCase().assertRaises(FileNotFoundError):
                    os.open(name, flags)
                with unittest.TestCase().assertRaises(FileNotFoundError):
                    os.posix_spawn("/bin/true", ["true"], {},
                                   file_actions=[(os.POSIX_SPAWN_OPEN, 1, name, flags, 0o666)])
                assert libc.creat(name, 0o666) == -1
                assert not libc.fopen(name, b"a") and ctypes.get_errno() == errno.ENOENT
            for name in ("/dev/shm/own", "own"):
                open(name, "w").close()
                os.remove(name)
            """), launcher=self.launcher())
        self.assertEqual(sorted(self.folder.glob("dev/**/*")), before)
        self.assertIn("/dev/spidev1.0", self.said)

    def test_links_and_a_cleared_environment_do_not_lead_to_it(self):
        self.run_exec(VCOM, python(f"""
            import os, subprocess
            os.symlink("/dev/spidev0.0", "link")
            open("link", "w").write(" ")
            open("dev/spidev0.0", "w").write(" ")
            subprocess.run({self.WRITE!r}, shell=True, env={{}}, check=True)
            os.environ.clear()
            assert os.system({self.WRITE!r}) == 0"""), launcher=self.launcher())

    def test_a_static_child_is_not_started(self):
        printed = self.run_exec(VCOM, shell(f"'{STATIC}'"), status=126, launcher=self.launcher())
        self.assertEqual(printed, "")
        self.assertIn("could reach the real /dev/spidev0.0", self.said)

    def outlive(self, script, end, panelsim=PANELSIM):
        """The script's `read` returns once panelsim has gone."""
        process = self.start(VCOM, ("sh", "-c", script), self.launcher(panelsim),
                             stdin=subprocess.PIPE)
        self.assertEqual(process.stdout.readline(), "ready\n")
        end(process)
        process.wait()
        self.finish(process, process.returncode)
        self.assertIn("No such device", self.said)

    def test_a_process_that_outlives_the_run_does_not_reach_it(self):
        script = f'exec 3<&0; (echo ready; read line <&3; sleep 0.01; sh -c "{self.WRITE}") &'
        for panelsim in (PANELSIM, self.moved_copy()):
            self.outlive(script, lambda process: None, panelsim)
            self.assertIn("left processes running", self.said)

    def test_it_is_not_reached_after_panelsim_is_killed(self):
        self.outlive(f"echo ready; read line; sleep 0.01; {self.WRITE}", subprocess.Popen.kill)


if __name__ == "__main__":
    unittest.main()
