#include "test.h"

#include <CUnit/Basic.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_TESTS = 1024 };

static struct {
    const char *suite, *name;
    void (*function)(void);
} tests[MOST_TESTS];
static size_t test_count;

void test_register(const char *suite, const char *name, void (*function)(void))
{
    if (test_count == MOST_TESTS)
        abort();
    tests[test_count].suite = suite;
    tests[test_count].name = name;
    tests[test_count++].function = function;
}

void test_abort(const char *file, unsigned line, const char *condition)
{
    CU_assertImplementation(CU_FALSE, line, condition, file, "", CU_TRUE);
    abort();
}

static bool is_chosen(size_t test, int argc, char **argv)
{
    char full[256];
    snprintf(full, sizeof full, "%s.%s", tests[test].suite, tests[test].name);
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], tests[test].suite) == 0 || strcmp(argv[i], full) == 0)
            return true;
    return argc == 1;
}

int main(int argc, char **argv)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return 1;
    for (size_t i = 0; i < test_count; i++) {
        if (!is_chosen(i, argc, argv))
            continue;
        CU_pSuite suite = CU_get_suite(tests[i].suite);
        if (!suite)
            suite = CU_add_suite(tests[i].suite, NULL, NULL);
        if (!suite || !CU_add_test(suite, tests[i].name, tests[i].function))
            return 1;
    }
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? 0 : 1;
}
