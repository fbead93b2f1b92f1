"""`panelsim avr --gdb`, with the real avr-gdb and with a client that speaks the protocol itself."""
import contextlib
import re
import signal
import socket
import subprocess
from pathlib import Path

from harness import HERE, LCD_SERIAL, PANELSIM, FirmwareTest, Run

HELPERS = """volatile uint16_t total; volatile uint8_t ticks; uint8_t EEMEM kept = 0x5A; \
const uint8_t table[] PROGMEM = {11, 22}; ISR(TIMER0_OVF_vect) { ticks++; } \
__attribute__((noinline)) uint8_t twice(uint8_t x) { return 2 * x; } \
__attribute__((noinline)) void send(uint8_t x) { spi_swap(twice(x)); total += 0x101; }"""
# From line 3. The timer interrupts every 256 cycles.
BODY = """spi_begin(0, 0); reset_lcd(); PORTB |= _BV(PB1);
TCCR0B = 1; TIMSK0 = _BV(TOIE0); sei();
for (uint8_t i = 1; i <= 3; i++) send(i);
_delay_ms(5);
show(pgm_read_byte(table + 1)); show(eeprom_read_byte(&kept)); show(total);"""
FOR_EVER = "spi_begin(0, 0); reset_lcd(); spi_swap(0); sei(); for (;;);"


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=60)

    def send(self, body):
        self.socket.sendall(b"$%s#%02x" % (body.encode(), sum(body.encode()) % 256))
        assert self.socket.recv(1) == b"+"

    def reply(self):
        frame = b""
        while frame[-3:-2] != b"#":
            byte = self.socket.recv(1)
            assert byte, frame
            frame += byte
        assert int(frame[-2:], 16) == sum(frame[1:-3]) % 256
        return frame[1:-3].decode()

    def ask(self, body):
        self.send(body)
        return self.reply()


class GdbTest(FirmwareTest):
    typed = ""

    def program(self, body=BODY, before=HELPERS, **settings):
        return self.bare(body, before, flags=("-gdwarf-4", "-Og"), **settings)

    def start(self, program, *options):
        (self.folder / "typed").write_text(self.typed)
        typed = self.enterContext((self.folder / "typed").open())
        self.server = subprocess.Popen(
            [PANELSIM, "avr", program, "--gdb", "0", "--events", "events.jsonl", "--vcd", "run.vcd",
             *LCD_SERIAL, *options], cwd=self.folder, stdin=typed,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(self.server.__exit__, None, None, None)
        self.addCleanup(self.server.kill)
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.server.stderr.readline())[1])

    def client(self):
        client = Client(self.port)
        self.addCleanup(client.socket.close)
        return client

    def finish(self, status=0):
        uart, report = self.server.communicate(timeout=60)
        self.assertEqual(self.server.returncode, status, report)
        return Run(self.folder, subprocess.CompletedProcess([], status, uart, report))

    def debug(self, program, *commands, options=(), status=0):
        """Returns the run. What avr-gdb printed is in `self.said`."""
        self.start(program, *options)
        words = [word for command in (f"target remote 127.0.0.1:{self.port}", *commands)
                 for word in ("-ex", command)]
        self.said = subprocess.run(["avr-gdb", "-nx", "-batch", program, *words], text=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.STDOUT, timeout=60, cwd=self.folder).stdout
        return self.finish(status)

    def printed(self):
        return re.findall(r"\$\d+ = (\S+)", self.said)

    def outputs(self):
        return [(self.folder / name).read_bytes() for name in ("events.jsonl", "run.vcd")]


class Debugging(GdbTest):
    def test_breakpoints_steps_and_backtraces_follow_the_source(self):
        self.debug(self.program(), "break twice", "continue", "continue", "backtrace", "finish",
                   "delete", "tbreak 6", "continue", "next", "print total",
                   "continue")
        self.assertRegex(self.said, r"#0  twice \(x=.*2 .*\n#1 .* send .*\n#2 .* main .*bare.c:5")
        self.assertEqual(self.printed(), ["4", str(3 * 0x101)])
        self.assertIn("\n7\tshow(", self.said)
        self.assertNotIn("__vector_", self.said)
        self.assertIn("exited normally", self.said)

    def test_stopping_stepping_and_looking_change_nothing(self):
        program = self.program()
        alone = self.run_avr(program, *LCD_SERIAL, "--until", "1s")
        expected = self.outputs()
        look = ("stepi 7", "x/224xb 0x800020")
        run = self.debug(program, "break send", "continue", *look * 20, "delete", "watch total",
                         "continue", "delete", "next", "next", "next", "detach",
                         options=("--until", "1s"))
        self.assertEqual((run.uart, alone.uart), ("16 5a 03 ", "16 5a 03 "))
        self.assertEqual(self.outputs(), expected)

    def test_single_instructions_make_the_same_run_as_full_speed(self):
        subprocess.run(["avr-gcc", "-mmcu=atmega328p", "-DF_CPU=16000000UL", "-Os", HERE / "erratic.c",
                        "-o", "erratic.elf"], check=True, cwd=self.folder)
        options = ("--until", "40ms")
        alone = self.run_avr("erratic.elf", *LCD_SERIAL, *options, typed="@5", status=None)
        expected = self.outputs()
        self.typed = "@5"
        run = self.debug("erratic.elf", "continue", options=options, status=alone.status)
        self.assertGreater(len(alone.uart), 30)
        self.assertTrue((run.uart, self.outputs()) == (alone.uart, expected))

    def test_stepi_takes_one_turn_of_a_counted_loop_at_a_time(self):
        program = self.program('asm volatile("ldi r24, 200\\n again: dec r24\\n brne again" ::: "r24");')
        self.debug(program, "break *again", "continue", "continue", "print $r24", "delete",
                   "stepi 4", "print $r24", "kill")
        self.assertEqual(self.printed(), ["199", "197"])

    def test_each_memory_is_read_and_written(self):
        run = self.debug(self.program(), "break 7", "continue", "print/d table", "x/1xb 0x810000",
                         "set {char}0x810000 = 0x77", "set var total = 0x42",
                         "set var table[1] = 0x33", "x/1xb 0x800900", "continue")
        self.assertIn("{11, 22}", self.said)
        self.assertIn("0x810000 <kept>:\t0x5a", self.said)
        self.assertIn("Cannot access memory at address 0x800900", self.said)
        self.assertEqual(run.uart, "33 77 42 ")

    def test_a_register_that_is_written_changes_the_result(self):
        run = self.debug(self.program(), "tbreak *twice", "continue", "set $r24 = 50", "continue")
        self.assertEqual(run.values("serial.byte"), [100, 4, 6])

    def test_peripherals_show_their_present_values_and_take_writes(self):
        program = self.program('TCCR1B = 1; _delay_us(100); asm volatile("break"); show(OCR1A >> 8);')
        run = self.debug(program, "continue", "print *(unsigned *)0x800084", "set {int}0x800088 = 0x1234",
                         "set {char}0x800024 = 2", "set {char}0x800023 = 2", "print/d *(char *)0x800023 & 2",
                         "continue")
        self.assertAlmostEqual(int(self.printed()[0]), 1600, delta=2)
        self.assertEqual((self.printed()[1], run.uart), ("2", "12 "))
        self.assertEqual(run.edges("sdc")[-1][1], "1")

    def test_watchpoints_see_whole_values_reads_and_handlers(self):
        self.debug(self.program(), "watch total", "continue", "continue", "delete", "rwatch total",
                   "continue", "delete", "watch ticks", "continue", "kill")
        self.assertEqual(re.findall(r"New value = (\d+)", self.said)[:2], ["257", "514"])
        self.assertIn("Value = 514", self.said)
        self.assertIn("__vector_16", self.said)

    def test_a_function_can_be_called(self):
        run = self.debug(self.program(), "break send", "continue", "print/d twice(21)", "detach")
        self.assertEqual((self.printed(), run.values("serial.byte")), (["42"], [2, 4, 6]))

    def test_a_three_byte_pc_works(self):
        self.debug(self.program("total = twice(total);", mcu="atmega2560"), "break twice", "continue", "up",
                   "kill", options=("--mcu", "atmega2560"))
        self.assertRegex(self.said, r"#1 .* main .*bare.c:3")

    def test_load_starts_another_program_with_its_own_names(self):
        for command, place in (("load new.elf", r"PC 0x\w+\n"), ("shell mv new.elf bare.elf", "bare.c:5")):
            self.program("show(7);\n\n*(volatile char *)0x2000 = 1;").rename(self.folder / "new.elf")
            run = self.debug(self.program(), "tbreak send", "continue", command,
                             *(["load"] if "shell" in command else []), "detach", status=1)
            self.assertEqual(run.uart, "07 ")
            self.assertRegex(run.report, place)

    def test_monitor_reset_restarts_the_mcu_alone(self):
        run = self.debug(self.program('show(MCUSR & 10); _delay_ms(30); asm volatile("break");'),
                         "continue", "monitor reset", "continue", "monitor time", "kill")
        self.assertEqual(run.uart, "00 02 ")
        self.assertRegex(self.said, r"\n60\.\d+ ms, cycle 96\d{4}\n")


class Ending(GdbTest):
    def test_a_crash_can_be_looked_at_and_fails_the_run(self):
        run = self.debug(self.program("abort();"), "continue", "backtrace", "continue", status=1)
        self.assertRegex(self.said, r"(?s)called abort.*received signal SIGABRT.* main .*terminated")
        self.assertIn("avr.crash", run.faults())

    def test_the_exit_status_reaches_the_debugger(self):
        self.debug(self.program("return 3;"), "continue", status=1)
        self.assertIn("exited with code 03", self.said)

    def test_kill_ends_the_run_there_with_whole_outputs(self):
        run = self.debug(self.program(), "break send", "continue", "continue", "kill")
        self.assertEqual((run.values("serial.byte"), run.uart), ([2], ""))
        self.assertRegex(run.report, r"(?s)ended by the debugger at .*PASS")

    def test_until_ends_the_run(self):
        run = self.debug(self.program(FOR_EVER), "continue", options=("--until", "20ms"))
        self.assertIn("at 20 ms, the run is over", self.said)
        self.assertIn("(20 ms simulated)", run.report)

    def test_the_default_limit_waits_for_the_debugger(self):
        program = self.program(FOR_EVER.replace("sei()", '_delay_ms(11000); asm volatile("break")'))
        self.assertIn("(11 s simulated)", self.debug(program, "continue", "detach").report)

    def test_corners_run_without_the_debugger(self):
        run = self.debug(self.program(), "break send", "continue", "detach", options=["--corners"])
        self.assertRegex(run.report, r"corners: (\d+) of \1 pass")
        self.assertNotIn("waiting", run.report)


class Connection(GdbTest):
    def test_it_listens_on_loopback_alone(self):
        self.start(self.program())
        tables = [Path("/proc/net", name) for name in ("tcp", "tcp6")]
        rows = [line.split() for table in tables if table.exists()
                for line in table.read_text().splitlines()]
        bound = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{self.port:04X}")]
        self.assertEqual(bound, [f"0100007F:{self.port:04X}"])

    def test_a_bad_port_or_chip_is_refused_before_any_wait(self):
        program = self.program()
        with contextlib.closing(socket.create_server(("127.0.0.1", 0))) as other:
            for options, cause in (([str(other.getsockname()[1])], "the port is in use"),
                                   (["65536"], "not a port"), ([":1234"], "not a port"),
                                   (["0", "--chip", "auto"], "name any display")):
                run = self.run_avr(program, "--gdb", *options, status=2)
                self.assertIn(cause, run.report)
                self.assertNotIn("waiting", run.report)
                self.assertFalse((self.folder / "run.vcd").exists())

    def test_ctrl_c_stops_it_and_time_stands_still(self):
        self.start(self.program(FOR_EVER))
        client = self.client()
        client.send("c")
        client.socket.sendall(b"\x03")
        self.assertEqual(client.reply(), "S02")
        times = {client.ask("qRcmd," + b"time".hex()) for _ in range(20)}
        self.assertEqual(len(times), 1)
        client.send("k")
        self.assertIn(f"by the debugger at {bytes.fromhex(times.pop()).decode().split(',')[0]},",
                      self.finish().report)

    def test_a_probe_is_no_debugger_and_one_that_vanishes_lets_it_run_on(self):
        self.start(self.program())
        self.client().socket.close()
        self.client()
        client = self.client()
        self.assertEqual(client.ask("p22"), "00000000")
        client.socket.close()
        run = self.finish()
        self.assertIn("the debugger went away at 0 s", run.report)
        self.assertEqual(run.uart, "16 5a 03 ")

    def test_a_signal_ends_the_wait_the_stop_and_the_run(self):
        program = self.program(FOR_EVER)
        for number, request in ((signal.SIGINT, None), (signal.SIGHUP, "?"), (signal.SIGTERM, "c")):
            self.start(program)
            if request:
                client = self.client()
                client.send(request)
            self.server.send_signal(number)
            run = self.finish(128 + number)
            self.assertEqual(run.uart, "")
            self.assertIn("INTERRUPTED", run.report)
        self.assertEqual(client.reply(), "X0f")

    def test_bad_packets_are_refused_and_the_session_goes_on(self):
        self.start(self.program())
        client = self.client()
        for frame in (b"$g#00", b"$" + b"\0" * 5000 + b"#00"):
            client.socket.sendall(frame)
            self.assertEqual(client.socket.recv(1), b"-")
        for request in ("m8000,1", "m100000000,1", "M8008ff,2:0102", "M800100,2:01", "X800100,5:a",
                        "P22=01000000", "p23", "G00", "Z0,8000,2", "Z2,0,1", "vCont;x"):
            self.assertEqual(client.ask(request), "E01", request)
        self.assertEqual(client.ask("qUnknown"), "")
        self.assertEqual(client.ask("X800100,2:}\x03}]"), "OK")
        self.assertEqual(client.ask("m800100,2"), "237d")
        client.socket.sendall(b"-")
        self.assertEqual(client.reply(), "237d")
