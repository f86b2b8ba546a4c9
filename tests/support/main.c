#include "test.h"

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
    const char *only = getenv("TEST_ONLY");
    if (only && !strstr(full, only))
        return false;
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], tests[test].suite) == 0 || strcmp(argv[i], full) == 0)
            return true;
    return argc == 1;
}

/* Reports in the Test Anything Protocol. */
static bool passes(size_t test, size_t number)
{
    enum { MOST_SHOWN = 10 };
    CU_pSuite suite = CU_get_suite(tests[test].suite);
    if (!suite)
        suite = CU_add_suite(tests[test].suite, NULL, NULL);
    CU_pTest added = suite ? CU_add_test(suite, tests[test].name, tests[test].function) : NULL;
    bool passed = added && CU_run_test(suite, added) == CUE_SUCCESS && !CU_get_number_of_failures();
    printf("%sok %zu %s.%s\n", passed ? "" : "not ", number, tests[test].suite, tests[test].name);
    CU_pFailureRecord failure = CU_get_failure_list();
    for (int shown = 0; failure && shown < MOST_SHOWN; failure = failure->pNext, shown++)
        printf("# %s:%u: %s\n", failure->strFileName, failure->uiLineNumber, failure->strCondition);
    fflush(stdout);
    return passed;
}

int main(int argc, char **argv)
{
    if (CU_initialize_registry() != CUE_SUCCESS)
        return 1;
    size_t count = 0, failed = 0;
    for (size_t i = 0; i < test_count; i++)
        if (is_chosen(i, argc, argv))
            failed += !passes(i, ++count);
    printf("1..%zu\n", count);
    CU_cleanup_registry();
    return failed || (!count && argc > 1);
}
