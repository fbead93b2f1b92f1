#include "sim/stacks/book.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

/* `files` are the calls' paths, the innermost first. Gives the places of those chosen, counted from
 * 1, with "(2)" before one that has two left out. */
static const char *chosen(const char *folder, const char *files) {
    static char result[64];
    psim_book book;
    psim_book_open(&book);
    psim_chain chain = {0};
    char copy[1024];
    snprintf(copy, sizeof copy, "%s", files);
    unsigned place = 0;
    for (char *file = strtok(copy, " "); file; file = strtok(NULL, " "))
        psim_chain_add(&chain, (psim_call){psim_book_text(&book, file), "", ++place});
    const psim_stack stack = psim_choose_calls(&chain, folder);
    int used = 0;
    result[0] = '\0';
    for (const psim_call *call = stack.calls; call < stack.calls + stack.count; call++) {
        if (call->left_out)
            used += snprintf(result + used, 8, "(%u)", call->left_out);
        used += snprintf(result + used, 8, "%u", call->line);
    }
    psim_book_close(&book);
    return result;
}

START_TEST(the_innermost_five_are_kept) {
    ck_assert_str_eq(chosen("/p", "/p/a /p/a /p/a /p/a /p/a /p/a /p/a"), "12345");
    ck_assert_str_eq(chosen("/p", "/p/d/a /p/d/a /p/d/a /p/d/a /p/m /p/m /p/m"), "12345");
}
END_TEST

START_TEST(a_deep_driver_makes_room_for_the_call_into_it) {
    ck_assert_str_eq(chosen("/p", "/p/m /p/d/a /p/d/b /p/d/c /p/d/c /p/d/c /p/ui /p/m /p/m"),
                     "123(3)78");
    ck_assert_str_eq(chosen("/p", "/p/a /p/b /p/c /p/c /p/c /p/m"), "1234(1)6");
}
END_TEST

START_TEST(a_library_is_the_users_own_only_from_within) {
    static const char from_sketch[] = "/a/libraries/Bus/b /a/libraries/Lcd/l /a/demo/s";
    ck_assert_str_eq(chosen("/a", from_sketch), "3");
    ck_assert_str_eq(chosen("/a/libraries/Lcd", from_sketch), "23");
    ck_assert_str_eq(chosen("/a/libraries/Lcd2", from_sketch), "3");
    ck_assert_str_eq(chosen("/a", "/a/libraries/Bus/b /a/libraries/Lcd/l /a/libraries/Lcd/ex/s"),
                     "23");
}
END_TEST

START_TEST(a_package_that_calls_the_user_is_not_the_users) {
    ck_assert_str_eq(chosen("/p", "/e/site-packages/bus/b /p/test /e/site-packages/pytest/run"),
                     "2");
    ck_assert_str_eq(chosen("/p", "/usr/include/unistd.h /usr/lib/python3.11/os.py"), "");
}
END_TEST

Suite *test_suite(void) {
    TCase *cases = tcase_create("own code");
    tcase_add_test(cases, the_innermost_five_are_kept);
    tcase_add_test(cases, a_deep_driver_makes_room_for_the_call_into_it);
    tcase_add_test(cases, a_library_is_the_users_own_only_from_within);
    tcase_add_test(cases, a_package_that_calls_the_user_is_not_the_users);
    Suite *suite = suite_create("stacks");
    suite_add_tcase(suite, cases);
    return suite;
}
