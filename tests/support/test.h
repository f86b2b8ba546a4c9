/* Declares CUnit tests. `tests/unit [SUITE[.TEST] ...]` runs them all, or those named. */
#ifndef TESTS_TEST_H
#define TESTS_TEST_H

#include <CUnit/CUnit.h>
#include <lode/lode.h>

void test_register(const char *suite, const char *name, void (*function)(void));

/* Fails the test and leaves it. */
_Noreturn void test_abort(const char *file, unsigned line, const char *condition);

#define TEST(suite, name)                                               \
    static void suite##_##name(void);                                   \
    __attribute__((constructor)) static void add_##suite##_##name(void) \
    {                                                                   \
        test_register(#suite, #name, suite##_##name);                   \
    }                                                                   \
    static void suite##_##name(void)

/* Like CU_ASSERT_FATAL, in a form that the static analyser can follow. */
#define REQUIRE(condition)                                                                      \
    ((condition)                                                                                \
         ? (void)CU_assertImplementation(CU_TRUE, __LINE__, #condition, __FILE__, "", CU_FALSE) \
         : test_abort(__FILE__, __LINE__, #condition))

#define REQUIRE_OK(call) REQUIRE((call) == LODE_OK)

#endif
