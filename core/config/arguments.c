/* The words of a command other than `lode run`. */
#include "../engine/run.h"

#include <strings.h>

static bool is_ini_file(const char *word)
{
    const char *dot = strrchr(word, '.');
    return dot && strcasecmp(dot, ".ini") == 0;
}

/* A mistake in the file is reported when it is read in earnest. */
static lode_status describes_a_run(const char *path, bool *answer)
{
    lode_run *trial = lode_run_new(NULL);
    lode_status status = trial ? lode_configure(trial, path) : LODE_NO_MEMORY;
    *answer = trial && (settings_find(trial, "run.algorithm") || settings_find(trial, "run.space"));
    lode_run_free(trial);
    return status == LODE_NO_MEMORY ? status : LODE_OK;
}

static lode_status take_file(lode_run *run, const char *path)
{
    LODE_TRY(describes_a_run(path, &run->settings.skips_output));
    lode_status status = lode_configure(run, path);
    run->settings.skips_output = false;
    return status;
}

lode_status lode_take_arguments(lode_run *run, int argc, char **argv, const char **others,
                                size_t most, size_t *count)
{
    *count = 0;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        if (word[0] == '-' && word[1])
            return lode_fail(run, LODE_BAD_INPUT,
                             "there is no option '%s'; write settings as section.key=value, which "
                             "`lode plugins keys` lists",
                             word);
        if (lode_is_setting(word))
            LODE_TRY(lode_configure(run, word));
        else if (is_ini_file(word))
            LODE_TRY(take_file(run, word));
        else if ((*count)++ < most)
            others[*count - 1] = word;
    }
    return LODE_OK;
}
