#include "../support/test.h"

#include <lode/lode.h>

static bool is_error_after(bool as_whole, const char *key, const char *wanted)
{
    lode_run *run = lode_run_new(NULL);
    REQUIRE(run);
    REQUIRE_OK(lode_check_settings(run));
    (void)(as_whole ? (double)lode_int(run, key) : lode_number(run, key));
    bool answer = lode_stopping(run) && strstr(lode_error_message(run, LODE_FAILED), wanted);
    lode_run_free(run);
    return answer;
}

TEST(settings, a_key_is_read_only_as_what_it_is)
{
    REQUIRE(is_error_after(true, "trace.growth", "with lode_int()"));
    REQUIRE(is_error_after(false, "run.canon", "with lode_number()"));
    REQUIRE(is_error_after(false, "no.such", "none declares"));
    REQUIRE(!is_error_after(false, "mine.min_edges", ""));
    REQUIRE(!is_error_after(true, "mine.min_edges", ""));
}
