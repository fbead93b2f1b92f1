#include "systemc_bench.hpp"

/* SystemC's library refers to it, but Check's main runs instead. */
int sc_main(int, char *[]) {
    return 1;
}

extern "C" Suite *test_suite() {
    Suite *suite = suite_create("systemc");
    for (TCase *tests : {pin_tests(), report_tests(), any_chip_tests(), two_state_tests(),
                         twin_tests(), tlm_tests(), neighbour_tests(), subclass_tests()})
        suite_add_tcase(suite, tests);
    return suite;
}
