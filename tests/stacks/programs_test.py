"""The lines of C and C++ programs under `panelsim exec`."""

import platform
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from marked import PANELSIM, TOO_FAST, MarkedTest

DRIVER = """
    #include <fcntl.h>
    #include <stdlib.h>
    #include <string.h>
    #include <sys/ioctl.h>
    #include <unistd.h>
    static int bus;
    void begin(void) {
        bus = open("/dev/i2c-1", O_RDWR);
        ioctl(bus, 0x703, 0x4F);
    }
    static inline void put(const char *bytes, int count) {
        char copy[count];
        memcpy(copy, bytes, count);
        if (write(bus, copy, count) < 0) // @put
            abort();
    }
    __attribute__((noinline)) void level(char value) {
        put(&value, 1); // @level
    }
    void dim(void) {
        level(0x11); // @dim
    }
"""
MAIN = """
    void begin(void), dim(void);
    int main(void) {
        begin();
        dim(); // @main
        return 0;
    }
"""
WHOLE = "put level dim main"


class Programs(MarkedTest):
    def setUp(self):
        super().setUp()
        self.write("lib/driver.c", DRIVER)
        self.write("main.c", MAIN)

    def run_built(self, script, *program, flags=TOO_FAST):
        self.shell(script)
        self.panelsim("exec", *flags, "--", *(program or ["./a.out"]))

    def test_every_way_of_building_gives_the_same_lines(self):
        ways = ["gcc -g", "gcc -g -O2 -fomit-frame-pointer", "gcc -gdwarf-4 -O2 -no-pie",
                "gcc -g -gz -Os -flto", "gcc -g -O2 -gsplit-dwarf"]
        for compiler in ways + ["clang -g -O2"] * bool(shutil.which("clang")):
            with self.subTest(compiler):
                self.run_built(f"{compiler} -c main.c lib/driver.c; {compiler} main.o driver.o")
                self.assert_stack(WHOLE)

    def test_the_report_and_junit_list_the_calls(self):
        self.run_built("gcc -g main.c lib/driver.c", flags=(*TOO_FAST, "--junit", "out.xml"))
        calls = (f"    in put at {self.place('put')}\n"
                 f"    called from level at {self.place('level')}\n"
                 f"    called from dim at {self.place('dim')}\n"
                 f"    called from main at {self.place('main')}\n")
        self.assertTrue(self.said.startswith(f"{self.place('put')}: error: "), self.said)
        self.assertIn(calls, self.said)
        self.assertIn(calls, ElementTree.parse(self.folder / "out.xml").find(".//failure").text)

    def test_without_lines_a_call_has_its_number(self):
        self.run_built("gcc main.c lib/driver.c")
        self.assert_numbered("a.out")
        self.run_built("gcc -g main.c lib/driver.c", flags=(*TOO_FAST, "--no-stacks"))
        self.assert_numbered("a.out")

    def test_a_shared_library_has_lines_and_one_without_is_passed_over(self):
        link = "gcc -g -O2 main.c ./libdriver.so"
        self.run_built(f"gcc -g -O2 -shared -fPIC lib/driver.c -o libdriver.so; {link}")
        self.assert_stack(WHOLE)
        self.run_built("strip libdriver.so")
        self.assert_stack("main")

    def test_a_separate_debug_file_counts_only_if_it_is_of_this_build(self):
        for identity in ("sha1", "none"):
            build = f"gcc -g -Wl,--build-id={identity} main.c lib/driver.c"
            self.run_built(f"{build}; mkdir -p .debug; objcopy --only-keep-debug a.out .debug/a.dbg;"
                           "objcopy --strip-all --add-gnu-debuglink=.debug/a.dbg a.out")
            self.assert_stack(WHOLE)
            self.run_built(f"{build} -O1 -o .debug/a.dbg")
            self.assert_numbered("a.out")

    def test_a_program_that_a_script_replaces_keeps_its_own_lines(self):
        self.shell("gcc -g main.c lib/driver.c; gcc -g -O2 main.c lib/driver.c -o other")
        # --events would have the lines looked up at once.
        self.shell(f"! '{PANELSIM}' exec --chip 'vcom stvm100' --i2c-clock 1MHz -- "
                   "sh -c './a.out; mv other a.out' 2>said")
        self.assertIn(f"called from main at {self.place('main')}\n",
                      (self.folder / "said").read_text())

    def test_lines_that_the_linker_dropped_do_not_cover_real_ones(self):
        self.write("lib/driver.c", "volatile int v; void unused(void) {\n" + "v++;\n" * 2000 + "}\n"
                   + DRIVER)
        self.run_built("gcc -g -ffunction-sections -Wl,--gc-sections main.c lib/driver.c")
        self.assert_stack(WHOLE)

    def test_threads_children_and_handlers_have_stacks_of_their_own(self):
        self.write("main.c", """
            #include <pthread.h>
            #include <signal.h>
            #include <sys/wait.h>
            #include <unistd.h>
            void begin(void), dim(void);
            static void *thread(void *nothing) {
                dim(); // @thread
                return nothing;
            }
            static void handler(int number) {
                dim(); // @signal
            }
            int main(int count, char **words) {
                pthread_t other;
                begin();
                signal(SIGUSR1, handler);
                if (*words[1] == 't' && !pthread_create(&other, 0, thread, 0))
                    pthread_join(other, 0);
                if (*words[1] == 's')
                    raise(SIGUSR1);
                if (*words[1] == 'f' && !fork())
                    dim(); // @fork
                wait(0);
            }""")
        self.shell("gcc -g -pthread main.c lib/driver.c")
        for way in ("thread", "signal", "fork"):
            self.run_built("", "sh", "-c", f"./a.out {way}; true")
            self.assert_stack(f"put level dim {way}")

    def run_on_own_stack(self, size, switch):
        """`switch` is to run task() on the stack below `top`, which has no memory on either side."""
        self.write("main.c", f"""
            #include <sys/mman.h>
            #include <ucontext.h>
            #include <unistd.h>
            void begin(void), dim(void);
            static void task(void) {{
                dim(); // @task
                _exit(write(1, "done", 4) != 4);
            }}
            int main(void) {{
                static ucontext_t context;
                volatile char locals[200] = "";
                char *low = (char *)mmap(0, 5 << 16, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0) + (2 << 16);
                char *top = low + {size};
                mprotect(low, {size}, PROT_READ | PROT_WRITE);
                begin();
                {switch};
                return locals[0];
            }}""")
        self.run_built("gcc -g -O2 -Wl,-z,now main.c lib/driver.c")
        self.assertEqual(self.printed, "done", self.said)
        calls = [(call["file"], call["line"]) for call in self.first("i2c.f_scl")["stack"]]
        self.assertEqual(calls[:4], [self.marks[mark] for mark in ("put", "level", "dim", "task")])

    @unittest.skipUnless(platform.machine() == "x86_64", "it is written in that assembly language")
    def test_a_coroutines_stack_may_end_in_any_way(self):
        for start in ("pushq $0x1234; jmp", "pushq $-1; jmp", "call", "sub $64, %%rsp; call",
                      "sub $8, %%rsp; jmp"):
            with self.subTest(start):
                self.run_on_own_stack(
                    65536, f'__asm__ volatile("mov %0, %%rsp; {start} *%1" :: "r"(top), "r"(task))')

    @unittest.skipUnless(platform.machine() == "x86_64", "frames are larger elsewhere")
    def test_a_stack_of_one_page_is_enough(self):
        self.run_on_own_stack(4096, "getcontext(&context); context.uc_stack = (stack_t){low, 0, 4096};"
                                    "makecontext(&context, task, 0); setcontext(&context)")

    def test_cpp_has_qualified_names_and_none_of_the_standard_librarys(self):
        self.write("main.cpp", """
            #include <functional>
            extern "C" void begin(), dim();
            namespace ui {
            template <int N> struct Panel {
                void fade() const;
            };
            template <int N> void Panel<N>::fade() const {
                dim(); // @fade
            }
            }
            int main() {
                begin();
                std::function<void()> later = [] {
                    ui::Panel<1>().fade(); // @lambda
                };
                later(); // @main
            }""")
        self.run_built("gcc -g -c lib/driver.c; g++ -g -O1 main.cpp driver.o")
        self.assert_stack("put level dim fade lambda")
        self.assertEqual(self.first("i2c.f_scl")["stack"][3]["function"], "ui::Panel::fade")

    def test_a_repeated_stack_is_not_taken_for_another_of_the_same_depth(self):
        """Each byte is the number of the line in main.c that sends it."""
        self.write("main.c", """
            void begin(void), level(char), one(char), two(char);
            int main(void) {
                begin();
                for (int i = 0; i < 50; i++) {
                    one(__LINE__);
                    one(__LINE__);
                    two(__LINE__);
                    level(__LINE__);
                }
            }""")
        self.write("via.c", "void level(char);\n" + "".join(
            f'void {name}(char n) {{ level(n); __asm__(""); }}\n' for name in ("one", "two")))
        self.run_built("gcc -g -O2 main.c via.c lib/driver.c",
                       flags=("--chip", "it i2c_device address=0x4F", "--log"))
        sent = re.findall(r"from main\.c:(\d+) .* 0x([0-9A-F]{2}) ", self.printed + self.said)
        sent = [(int(line), int(byte, 16)) for line, byte in sent if byte != "9E"]
        self.assertEqual(len(sent), 200, self.said[:999])
        self.assertEqual([line for line, _ in sent], [byte for _, byte in sent])

    def test_a_vendors_frames_are_not_the_users_and_dma_belongs_to_its_start(self):
        self.write("main.c", """
            #include "stm32f4xx_hal.h"
            static I2C_HandleTypeDef bus = {.Instance = I2C1, .Init.ClockSpeed = 1000000};
            static uint8_t byte = 0x11;
            static void set(void) {
                SEND; // @set
            }
            int main(void) {
                HAL_Init();
                HAL_I2C_Init(&bus);
                set(); // @main
                HAL_Delay(5);
            }""")
        package = (f"$(PKG_CONFIG_PATH='{Path(PANELSIM).parent}/pkgconfig' "
                   "pkg-config --cflags --libs panelsim-stm32-hal) "
                   "${PANELSIM_SANITIZE:+-fsanitize=$PANELSIM_SANITIZE}")
        for send in ("Transmit(&bus, 0x9E, &byte, 1, 10)", "Transmit_DMA(&bus, 0x9E, &byte, 1)"):
            self.run_built(f"$CC -g '-DSEND=HAL_I2C_Master_{send}' main.c {package}",
                           flags=TOO_FAST[:2])
            self.assert_stack("set main")


if __name__ == "__main__":
    unittest.main()
